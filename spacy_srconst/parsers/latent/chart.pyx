"""The first pass of parsing: every span under the unsplit grammar, to find the likely rules.

A cell has two layers: `lower` for what a word or a binary rule makes, and `upper` for the same
after at most one unary rule. Scores are scaled as the forest's are, with one exponent to a cell.

Rules over two phrases cost the most. So the products of all pairs of phrases are first summed
over a span's split points, in vector code, and each rule is then applied once to a span.
"""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memset

from .coarse cimport CoarseGrammar, Rule, in_strips
from .forest cimport NO_NODE, NO_RULE, Forest, Node, RuleTable, reserve
from .lanes cimport (
    ALIGNMENT, LANES, add_and_dot, add_rows, aligned, exponent_of, flush_tiny_numbers, power_of_two,
    restore_tiny_numbers,
)

import numpy as np

from .forest import aligned_zeros

cdef enum:
    EMPTY = -(1 << 28)  # the exponent of a cell with nothing in it
    MOST_WORDS = 500
    MOST_EDGES = 4000000

WORD_LIMIT = MOST_WORDS


cdef struct Cell:
    float* lower
    float* upper
    float* lower_outside
    float* upper_outside
    float* split_masses  # for each split point, the posterior of its pairs of phrases
    int exponent
    int first_node  # its upper nodes in the forest
    int end_node


cdef struct Candidate:
    int rule
    int left
    int right
    float factor
    int previous  # the one before it with the same parent, or -1


@cython.final
cdef class Chart:
    """Working memory for one sentence at a time. Each thread needs its own."""

    cdef CoarseGrammar grammar
    cdef readonly Forest forest
    cdef int length, n_candidates
    cdef Cell* cells
    cdef float* numbers
    cdef Candidate* candidates
    cdef const float** rows
    cdef size_t cell_room, number_room, candidate_room, row_room
    # `pairs` has a number for each left and right phrase, and `mirrored` the same transposed.
    cdef float[::1] pairs, mirrored, factors, row_weights, split_factors, part
    cdef int[::1] lefts, rights, latest, word_rules, word_tags, word_starts
    cdef int n_lefts, n_rights

    def __cinit__(self, CoarseGrammar grammar not None, bint portable=False):
        cdef int longest = max(MOST_WORDS, grammar.left_width, grammar.n_symbols)
        self.grammar = grammar
        self.forest = Forest(grammar.weights.table, portable)
        self.pairs = aligned_zeros(<Py_ssize_t>longest * grammar.right_width)
        self.mirrored = aligned_zeros(<Py_ssize_t>longest * grammar.right_width)
        self.row_weights, self.split_factors, self.part = map(aligned_zeros, [longest] * 3)
        self.lefts, self.rights, self.latest = np.zeros((3, longest), dtype=np.intc)
        reserve(<void**>&self.rows, &self.row_room, 2 * longest, sizeof(float*))

    def __dealloc__(self):
        free(self.cells)
        free(self.numbers)
        free(self.candidates)
        free(self.rows)

    def fill(self, list words not None, float threshold):
        """Make `forest` of the edges whose posterior is above `threshold`.

        Each word is a list of (lexical rule, factor), with one rule at most for each tag. Returns
        whether the forest holds a tree.
        """
        cdef RuleTable table = self.forest.table
        cdef int rule
        if not 0 < len(words) <= MOST_WORDS:
            raise ValueError(f"the chart takes 1 to {MOST_WORDS} words")
        rules, tags, factors, starts = [], [], [], [0]
        for word in words:
            for rule, factor in word:
                if not 0 <= rule < table.n_rules or table.lefts[rule] != table.n_symbols - 1:
                    raise ValueError("a word needs lexical rules")
                rules.append(rule)
                tags.append(table.parents[rule])
                factors.append(factor)
            starts.append(len(rules))
        self.word_rules = np.array(rules, dtype=np.intc)
        self.word_tags = np.array(tags, dtype=np.intc)
        self.factors = np.array(factors, dtype=np.float32)
        self.word_starts = np.array(starts, dtype=np.intc)
        self.length = len(starts) - 1
        cdef bint found = False
        cdef unsigned mode
        with nogil:
            mode = flush_tiny_numbers()
            try:
                self.clear()
                self.inside()
                found = self.outside(threshold / 8) and self.plant(threshold)
            finally:
                restore_tiny_numbers(mode)
        return found

    cdef inline Cell* cell(self, int start, int end) noexcept nogil:
        return &self.cells[end * (end - 1) // 2 + start]

    cdef int clear(self) except -1 nogil:
        cdef size_t n = self.length, width = in_strips(self.grammar.n_symbols)
        cdef size_t n_cells = n * (n + 1) // 2, size = n_cells * (4 * width + n // 3 + 1)
        cdef int start, end
        reserve(<void**>&self.cells, &self.cell_room, n_cells, sizeof(Cell))
        reserve(<void**>&self.numbers, &self.number_room, size + ALIGNMENT, sizeof(float))
        cdef float* at = aligned(self.numbers)
        cdef float* masses = at + 4 * width * n_cells
        memset(at, 0, size * sizeof(float))
        for end in range(1, self.length + 1):
            for start in range(end):
                self.cell(start, end)[0] = Cell(
                    at, at + width, at + 2 * width, at + 3 * width, masses, 0, 0, 0
                )
                at += 4 * width
                masses += end - start - 1  # (n - 1) / 3 on average
        return self.forest.clear()

    cdef void inside(self) noexcept nogil:
        cdef int start, end, index, rule
        for end in range(1, self.length + 1):
            for index in range(self.word_starts[end - 1], self.word_starts[end]):
                rule = self.word_rules[index]
                self.cell(end - 1, end).lower[self.word_tags[index]] = (
                    self.factors[index] * self.grammar.weights.values[<size_t>rule * LANES]
                )
            self.close(self.cell(end - 1, end), self.grammar.n_symbols)
            for start in range(end - 2, -1, -1):
                self.combine(start, end)
                self.close(self.cell(start, end), self.grammar.n_phrases)

    cdef void combine(self, int start, int end) noexcept nogil:
        """The lower inside scores of a span of several words."""
        cdef Cell* cell = self.cell(start, end)
        cdef Cell* left
        cdef Cell* right
        cdef const Rule* rule
        cdef float* pairs = &self.pairs[0]
        cdef float* weights = &self.row_weights[0]
        cdef float* factors = &self.split_factors[0]
        cdef int n_phrases = self.grammar.n_phrases, width = self.grammar.right_width
        cdef int n_splits = end - start - 1, split, symbol, index
        cdef const float** rights = self.rows
        cdef const float** lefts = self.rows + n_splits
        cdef float total
        cell.exponent = EMPTY
        for split in range(start + 1, end):
            cell.exponent = max(
                cell.exponent, self.cell(start, split).exponent + self.cell(split, end).exponent
            )
        for index in range(n_splits):
            left, right = self.cell(start, start + 1 + index), self.cell(start + 1 + index, end)
            lefts[index], rights[index] = left.upper, right.upper
            factors[index] = scale(cell, left, right)
        memset(pairs, 0, <size_t>n_phrases * width * sizeof(float))
        for symbol in range(n_phrases):
            for index in range(n_splits):
                weights[index] = factors[index] * lefts[index][symbol]
            add_rows(self.forest.avx2, pairs + symbol * width, width, n_splits, rights, weights)
        for symbol in range(n_phrases):
            rule, total = self.grammar.by_parent.first(symbol), 0
            for index in range(self.grammar.by_parent.count(symbol)):
                total += rule[index].weight * pairs[rule[index].left * width + rule[index].right]
            cell.lower[symbol] = total
        self.apply_tags(start, end, False)

    cdef void apply_tags(self, int start, int end, bint outward) noexcept nogil:
        """Apply the rules that have the first or last word's tag as a child."""
        cdef Cell* cell = self.cell(start, end)
        cdef Cell* first = self.cell(start, start + 1)
        cdef Cell* last = self.cell(end - 1, end)
        cdef int index, tag, count
        for index in range(self.word_starts[start], self.word_starts[start + 1]):
            tag = self.word_tags[index]
            count = self.grammar.by_left_tag.count(2 * tag)
            if end - start == 2:
                count += self.grammar.by_left_tag.count(2 * tag + 1)
            apply_tag(self.grammar.by_left_tag.first(2 * tag), count, tag, cell, first,
                      self.cell(start + 1, end), outward)
        for index in range(self.word_starts[end - 1], self.word_starts[end]):
            tag = self.word_tags[index]
            count = self.grammar.by_right_tag.count(2 * tag)
            apply_tag(self.grammar.by_right_tag.first(2 * tag), count, tag, cell, last,
                      self.cell(start, end - 1), outward)

    cdef void close(self, Cell* cell, int n_symbols) noexcept nogil:
        """Rescale the lower layer, and make the upper one of it."""
        cdef float greatest = 0, factor
        cdef Rule rule
        cdef int symbol
        for symbol in range(n_symbols):
            greatest = max(greatest, cell.lower[symbol])
        if not 1e-30 < greatest < 1e30:
            memset(cell.lower, 0, n_symbols * sizeof(float))
            cell.exponent = EMPTY
            return
        cell.exponent += exponent_of(greatest)
        factor = power_of_two(-exponent_of(greatest))
        for symbol in range(n_symbols):
            cell.lower[symbol] *= factor
            cell.upper[symbol] = cell.lower[symbol]
        for symbol in range(n_symbols):
            if cell.lower[symbol] != 0:
                for rule in self.grammar.by_only_child.first(symbol)[
                    :self.grammar.by_only_child.count(symbol)
                ]:
                    cell.upper[rule.parent] += rule.weight * cell.lower[symbol]

    cdef bint outside(self, float threshold) noexcept nogil:
        """Returns whether there is a tree. What is not above `threshold` hands nothing down."""
        cdef Cell* cell = self.cell(0, self.length)
        cdef Rule rule
        cdef float total = 0
        cdef int start, end, symbol, n_symbols
        for rule in self.grammar.of_root.first(0)[:self.grammar.of_root.count(0)]:
            total += rule.weight * cell.upper[rule.left]
        if not total > 1e-30:
            return False
        for rule in self.grammar.of_root.first(0)[:self.grammar.of_root.count(0)]:
            cell.upper_outside[rule.left] += rule.weight / total
        for end in range(self.length, 0, -1):
            for start in range(end):
                cell, total = self.cell(start, end), 0
                n_symbols = self.grammar.n_phrases if end - start > 1 else self.grammar.n_symbols
                for symbol in range(n_symbols):
                    total += cell.upper[symbol] * cell.upper_outside[symbol]
                if not total > threshold:
                    continue
                for symbol in range(n_symbols):
                    if cell.lower[symbol] != 0:
                        total = cell.upper_outside[symbol]
                        for rule in self.grammar.by_only_child.first(symbol)[
                            :self.grammar.by_only_child.count(symbol)
                        ]:
                            total += rule.weight * cell.upper_outside[rule.parent]
                        cell.lower_outside[symbol] = total
                if end - start > 1:
                    self.divide(start, end, threshold)
        return True

    cdef void weigh_pairs(self, const Cell* cell, float threshold, bint mirror) noexcept nogil:
        """Set `pairs` to each pair of phrases' outside score under the cell's likely phrases.

        With `mirror`, also set `mirrored`, and list the phrases of such pairs.
        """
        cdef Rule rule
        cdef float* pairs = &self.pairs[0]
        cdef float* mirrored = &self.mirrored[0]
        cdef int* lefts = &self.lefts[0]
        cdef int* rights = &self.rights[0]
        cdef int n_phrases = self.grammar.n_phrases, symbol
        cdef int left_width = self.grammar.left_width, right_width = self.grammar.right_width
        cdef float above
        memset(pairs, 0, <size_t>n_phrases * right_width * sizeof(float))
        if mirror:
            memset(mirrored, 0, <size_t>left_width * right_width * sizeof(float))
            memset(lefts, 0, n_phrases * sizeof(int))
            memset(rights, 0, n_phrases * sizeof(int))
        for symbol in range(n_phrases):
            above = cell.lower_outside[symbol]
            if cell.lower[symbol] * above > threshold:
                for rule in self.grammar.by_parent.first(symbol)[
                    :self.grammar.by_parent.count(symbol)
                ]:
                    pairs[rule.left * right_width + rule.right] += rule.weight * above
                    if mirror:
                        mirrored[rule.right * left_width + rule.left] += rule.weight * above
                        lefts[rule.left] = rights[rule.right] = True
        if mirror:
            self.n_lefts, self.n_rights = listed(lefts, n_phrases), listed(rights, n_phrases)

    cdef void divide(self, int start, int end, float threshold) noexcept nogil:
        """Hand a span's lower outside scores to all its pairs of children."""
        cdef Cell* cell = self.cell(start, end)
        cdef Cell* left
        cdef Cell* right
        cdef float* weights = &self.row_weights[0]
        cdef float* part = &self.part[0]
        cdef float* mass
        cdef int left_width = self.grammar.left_width, right_width = self.grammar.right_width
        cdef int split, index
        cdef bint avx2 = self.forest.avx2
        cdef float factor
        self.weigh_pairs(cell, threshold, True)
        cdef const float** by_right = self.rows
        cdef const float** by_left = self.rows + self.n_rights
        for index in range(self.n_rights):
            by_right[index] = &self.mirrored[self.rights[index] * left_width]
        for index in range(self.n_lefts):
            by_left[index] = &self.pairs[self.lefts[index] * right_width]
        for split in range(start + 1, end):
            left, right = self.cell(start, split), self.cell(split, end)
            factor, mass = scale(cell, left, right), &cell.split_masses[split - start - 1]
            for index in range(self.n_rights):
                weights[index] = factor * right.upper[self.rights[index]]
            memset(part, 0, left_width * sizeof(float))
            add_rows(avx2, part, left_width, self.n_rights, by_right, weights)
            add_and_dot(avx2, left.upper_outside, part, left.upper, left_width, mass)
            if mass[0] > threshold / 8:
                for index in range(self.n_lefts):
                    weights[index] = factor * left.upper[self.lefts[index]]
                add_rows(avx2, right.upper_outside, right_width, self.n_lefts, by_left, weights)
        self.apply_tags(start, end, True)

    cdef int plant(self, float threshold) except -1 nogil:
        """Copy the likely edges to the forest. Returns whether they reach the root."""
        cdef Cell* cell
        cdef Rule rule
        cdef int start, end, node, first
        self.latest[:] = -1
        self.n_candidates = 0
        for end in range(1, self.length + 1):
            for start in range(end - 1, -1, -1):
                cell, first = self.cell(start, end), self.forest.n_nodes
                if end - start == 1:
                    self.propose_words(start, threshold)
                else:
                    self.propose_pairs(start, end, threshold)
                self.make_nodes()
                cell.first_node = self.forest.n_nodes
                for node in range(first, cell.first_node):
                    self.propose_unaries(cell, node, threshold)
                self.make_nodes()
                cell.end_node = self.forest.n_nodes
                if self.forest.n_edges > MOST_EDGES:
                    return False
        cell, first = self.cell(0, self.length), self.forest.n_nodes
        for rule in self.grammar.of_root.first(0)[:self.grammar.of_root.count(0)]:
            for node in range(cell.first_node, cell.end_node):
                if self.forest.nodes[node].symbol == rule.left:
                    self.propose(rule.parent, rule.number, node, NO_NODE, 1)
        self.make_nodes()
        return self.forest.n_nodes > first

    cdef int propose_words(self, int word, float threshold) except -1 nogil:
        cdef Cell* cell = self.cell(word, word + 1)
        cdef int index, tag
        for index in range(self.word_starts[word], self.word_starts[word + 1]):
            tag = self.word_tags[index]
            if cell.lower[tag] * cell.lower_outside[tag] > threshold:
                self.propose(tag, self.word_rules[index], NO_NODE, NO_NODE, self.factors[index])
        return 0

    cdef int propose_pairs(self, int start, int end, float threshold) except -1 nogil:
        cdef Cell* cell = self.cell(start, end)
        cdef Cell* left
        cdef Cell* right
        cdef const Node* nodes = self.forest.nodes
        cdef const float* pairs = &self.pairs[0]
        cdef Rule rule
        cdef Py_ssize_t key, n_symbols = self.grammar.n_symbols
        cdef int n_phrases = self.grammar.n_phrases, width = self.grammar.right_width
        cdef int split, left_node, right_node, a, b, c
        cdef float beside, below
        for a in range(n_phrases):
            if cell.lower[a] * cell.lower_outside[a] > threshold:
                break
        else:
            return 0
        self.weigh_pairs(cell, threshold, False)
        for split in range(start + 1, end):
            left, right = self.cell(start, split), self.cell(split, end)
            if start + 1 < split < end - 1 and not cell.split_masses[split - start - 1] > threshold:
                continue
            for left_node in range(left.first_node, left.end_node):
                b = nodes[left_node].symbol
                beside = scale(cell, left, right) * left.upper[b]
                for right_node in range(right.first_node, right.end_node):
                    c = nodes[right_node].symbol
                    below = beside * right.upper[c]
                    if max(b, c) < n_phrases and (
                        c >= width or not below * pairs[b * width + c] > threshold
                    ):
                        continue
                    key = b * n_symbols + c
                    for rule in self.grammar.by_children.first(key)[
                        :self.grammar.by_children.count(key)
                    ]:
                        if below * rule.weight * cell.lower_outside[rule.parent] > threshold:
                            self.propose(rule.parent, rule.number, left_node, right_node, 1)
        return 0

    cdef int propose_unaries(self, Cell* cell, int node, float threshold) except -1 nogil:
        cdef int symbol = self.forest.nodes[node].symbol
        cdef Rule rule
        if cell.lower[symbol] * cell.upper_outside[symbol] > threshold:
            self.propose(symbol, NO_RULE, node, NO_NODE, 1)
        for rule in self.grammar.by_only_child.first(symbol)[
            :self.grammar.by_only_child.count(symbol)
        ]:
            if cell.lower[symbol] * rule.weight * cell.upper_outside[rule.parent] > threshold:
                self.propose(rule.parent, rule.number, node, NO_NODE, 1)
        return 0

    cdef int propose(self, int parent, int rule, int left, int right, float factor) except -1 nogil:
        if <size_t>self.n_candidates == self.candidate_room:
            reserve(<void**>&self.candidates, &self.candidate_room, self.n_candidates + 1,
                    sizeof(Candidate))
        self.candidates[self.n_candidates] = Candidate(
            rule, left, right, factor, self.latest[parent]
        )
        self.latest[parent] = self.n_candidates
        self.n_candidates += 1
        return 0

    cdef int make_nodes(self) except -1 nogil:
        """Turn the candidates into edges, with one node for each parent."""
        cdef Candidate* edge
        cdef int symbol
        for symbol in range(self.grammar.n_symbols if self.n_candidates else 0):
            if self.latest[symbol] >= 0:
                while self.latest[symbol] >= 0:
                    edge = &self.candidates[self.latest[symbol]]
                    self.forest.add_edge(edge.rule, edge.left, edge.right, edge.factor)
                    self.latest[symbol] = edge.previous
                self.forest.add_node(symbol)
        self.n_candidates = 0
        return 0


cdef inline void apply_tag(const Rule* rules, int count, int tag, Cell* cell, Cell* word,
                           Cell* rest, bint outward) noexcept nogil:
    """Each rule has `tag` over `word` as its `left`, and a symbol over the `rest` as `right`."""
    cdef const float* beside = rest.upper
    cdef const float* above = cell.lower_outside
    cdef float* scores = rest.upper_outside if outward else cell.lower
    cdef float factor = scale(cell, word, rest), below = factor * word.upper[tag], total = 0, part
    cdef Rule rule
    if outward:
        for rule in rules[:count]:
            part = rule.weight * above[rule.parent]
            total += part * beside[rule.right]
            scores[rule.right] += part * below
        word.upper_outside[tag] += factor * total
    else:
        for rule in rules[:count]:
            scores[rule.parent] += below * rule.weight * beside[rule.right]


cdef inline int listed(int* flags, int length) noexcept nogil:
    """Overwrite the flags with the places of those that are set, and return how many."""
    cdef int count = 0, place, flag
    for place in range(length):
        flag = flags[place]
        flags[count] = place
        count += flag
    return count


cdef inline float scale(const Cell* cell, const Cell* left, const Cell* right) noexcept nogil:
    return power_of_two(left.exponent + right.exponent - cell.exponent)
