"""Scores every action of a few states at a time.

Memory latency is the cost, so the work goes in passes: each pass prefetches, for all the states,
what the next one reads. No hot loop stores to an address that depends on what it has just loaded.
Where speculative store bypass is off, as in many virtual machines, that would stall every load.
"""

cimport cython
from libc.stdint cimport int16_t
from libc.string cimport memset

from .extractor cimport MAX_GROUP_SIZE, N_RECENT
from .kernels cimport find_kernel
from .machine cimport (
    CHECKED, allocate, check, equal, having, lowest_bit, place, prefetch, release
)
from .weights cimport (
    BLOCK, LINE_SHIFT, NO_FEATURE, PAIRS, Bucket, overflow_bit
)

import os

from ..errors import SrconstError

IS_CHECKED_BUILD = CHECKED

cdef enum:
    AHEAD = 32  # keys between a prefetch and its use; in longer bursts the processor drops some


def available_kernels():
    """The vector kernels that this machine can run, fastest first."""
    return [name for name in ("avx512", "avx2", "portable") if find_kernel(name.encode()) != NULL]


@cython.final
cdef class Scorer:
    """One thread's working memory for scoring."""

    def __cinit__(self, Extractor extractor not None, WeightTable table not None):
        kernels = available_kernels()
        name = os.environ.get("SRCONST_KERNEL") or kernels[0]
        if name not in kernels:
            raise SrconstError(f"SRCONST_KERNEL is {name!r}. Set it to one of {kernels}.")
        if not 0 < extractor.n_groups <= MAX_GROUPS:
            raise ValueError(f"templates must come in 1 to {MAX_GROUPS} groups")
        cdef size_t n_keys = CHUNK * extractor.n_templates + AHEAD
        self.kernel = find_kernel(name.encode())
        self.extractor = extractor
        self.table = table
        self.stride = table.n_blocks * BLOCK
        self.in_use = <uint32_t*>allocate(extractor.n_templates * sizeof(uint32_t))
        memset(self.in_use, 0xFF, extractor.n_templates * sizeof(uint32_t))
        self.registers = <uint32_t*>allocate(CHUNK * extractor.n_registers * sizeof(uint32_t))
        self.recent = <Recent*>allocate(N_RECENT * sizeof(Recent))
        self.keys = <feature_t*>allocate(n_keys * sizeof(feature_t))
        self.rows = <uint32_t*>allocate(n_keys * sizeof(uint32_t))
        self.slots = <const Slot**>allocate(n_keys * sizeof(Slot*))
        self.sums = <int32_t*>allocate(N_SUMS * self.stride * sizeof(int32_t))
        self.memos = <Memo*>allocate(N_MEMOS * sizeof(Memo))
        self.serial = self.oldest_valid = 1

    def __dealloc__(self):
        release(self.in_use)
        release(self.registers)
        release(self.recent)
        release(self.keys)
        release(self.rows)
        release(self.slots)
        release(self.sums)
        release(self.memos)

    cdef void forget(self) noexcept nogil:
        self.oldest_valid = self.serial

    cdef int features(self, const Sentence* sentence, state_t state) noexcept nogil:
        """Put all of a state's features in `keys`, and count them."""
        cdef int i, group, n_keys = 0
        self.extractor.read(sentence, state, self.registers, self.recent)
        self.extractor.relate(self.registers, self.recent)
        for group in range(self.extractor.n_groups):
            self.extractor.features(
                group, self.registers, self.in_use,
                self.keys + self.extractor.groups[group].first_template,
            )
        for i in range(self.extractor.n_templates):
            if self.keys[i] != NO_FEATURE:
                self.keys[n_keys] = self.keys[i]
                n_keys += 1
        return n_keys

    cdef void score(
        self, const Sentence* sentence, const state_t* states, int n_states,
        const uint32_t* legal, int32_t* scores, int32_t* best,
    ) noexcept nogil:
        """Fill a row of `scores` for each of up to CHUNK states, and note its best legal one."""
        cdef Job jobs[CHUNK * MAX_GROUPS]
        cdef int32_t* parts[CHUNK * MAX_GROUPS]
        cdef int i, k, group, n_jobs = 0, n_keys = 0
        cdef int n_groups = self.extractor.n_groups, n_registers = self.extractor.n_registers
        cdef const Bucket* buckets = self.table.buckets
        cdef size_t n_buckets = self.table.n_buckets
        cdef const feature_t* keys = self.keys
        cdef uint32_t* registers
        cdef uint64_t signature
        cdef Memo* memo
        cdef Job* job
        check(n_states, CHUNK + 1)
        if self.revision != self.table.revision:
            self.revision = self.table.revision
            self.forget()
        # No sum that this call reads may be overwritten by one that it makes.
        self.oldest_valid = max(self.oldest_valid, self.serial + n_states * n_groups - N_SUMS)
        for i in range(n_states):
            self.extractor.read(sentence, states[i], self.registers + i * n_registers, self.recent)
        for i in range(n_states):
            registers = self.registers + i * n_registers
            self.extractor.relate(registers, self.recent)
            for group in range(n_groups):
                signature = self.extractor.signature(group, registers)
                memo = &self.memos[place(signature >> 32, N_MEMOS)]
                if memo.signature != signature or memo.serial < self.oldest_valid:
                    memo[0] = Memo(signature, self.serial)
                    self.serial += 1
                    job = &jobs[n_jobs]
                    n_jobs += 1
                    job.total = self.sums + memo.serial % N_SUMS * self.stride
                    job.first = n_keys
                    job.n_keys = self.extractor.groups[group].n_templates
                    self.extractor.features(group, registers, self.in_use, self.keys + n_keys)
                    if self.table.filter != NULL:
                        job.n_keys = self.kernel.sift(
                            self.keys + n_keys, job.n_keys, self.table.filter,
                            self.table.filter_shift,
                        )
                    n_keys += job.n_keys
                    for k in range(job.first, min(n_keys, AHEAD)):
                        prefetch(&buckets[place(keys[k], n_buckets)])
                parts[i * n_groups + group] = self.sums + memo.serial % N_SUMS * self.stride
        self.n_lookups += n_keys
        for i in range(n_jobs):
            self._probe(&jobs[i])
        for i in range(n_jobs):
            self._sum(&jobs[i])
        for i in range(n_states):
            best[i] = self.kernel.combine(
                scores + i * self.stride, &parts[i * n_groups], n_groups,
                legal + i * self.table.n_blocks, self.table.n_blocks,
            )

    cdef void _probe(self, Job* job) noexcept nogil:
        """Find the job's features, and list their rows, the full ones first. Hits and misses come
        at random, so they are noted as bits, where a branch would be mispredicted."""
        cdef const feature_t* keys = self.keys + job.first
        cdef uint32_t* rows = self.rows + job.first
        cdef const Slot** slots = self.slots + job.first
        cdef const Bucket* buckets = self.table.buckets
        cdef const int16_t* lines = self.table.lines
        cdef size_t n_buckets = self.table.n_buckets
        cdef uint32_t found_rows[MAX_GROUP_SIZE]
        cdef const Bucket* bucket
        cdef const Slot* slot
        cdef uint64_t full, brief
        cdef uint64_t all_keys = ~(<uint64_t>0) >> (64 - job.n_keys) if job.n_keys else 0
        cdef uint32_t row, matches
        cdef feature_t key
        cdef int i, block, n_rows = 0, n_keys = job.n_keys, n_blocks = self.table.n_blocks
        for i in range(n_keys):
            prefetch(&buckets[place(keys[i + AHEAD], n_buckets)])
            key = keys[i]
            bucket = &buckets[place(key, n_buckets)]
            matches = equal(bucket.keys, key) & 7
            slot = &bucket.slots[matches >> 1]
            row = slot.row & -<uint32_t>(matches != 0)
            if bucket.overflow & overflow_bit(key):
                slot = self.table.find(key)
                row = slot.row if slot != NULL else 0
            found_rows[i] = row
            slots[i] = slot
        # The low bits of Slot.row: two that count the pairs, one for a short row, one for a full.
        job.sparse = all_keys & (having(found_rows, n_keys, 0) | having(found_rows, n_keys, 1))
        brief = all_keys & having(found_rows, n_keys, 2)
        full = all_keys & having(found_rows, n_keys, 3)
        while full:
            row = rows[n_rows] = found_rows[lowest_bit(full)] >> LINE_SHIFT
            for block in range(n_blocks):
                check(row + block, self.table.n_lines)
                prefetch(lines + <size_t>(row + block) * BLOCK)
            n_rows += 1
            full &= full - 1
        job.n_full = n_rows
        while brief:
            row = rows[n_rows] = found_rows[lowest_bit(brief)] >> LINE_SHIFT
            check(row, self.table.n_lines)
            prefetch(lines + <size_t>row * BLOCK)
            n_rows += 1
            brief &= brief - 1
        job.n_short = n_rows - job.n_full

    cdef void _sum(self, Job* job) noexcept nogil:
        cdef int32_t* total = job.total
        cdef const Slot** slots = self.slots + job.first
        cdef uint64_t sparse = job.sparse
        cdef Slot slot
        cdef int pair, block
        for block in range(self.table.n_blocks):
            self.kernel.sum_rows(
                total + block * BLOCK,
                self.table.lines + block * BLOCK,
                self.rows + job.first,
                job.n_full if block else job.n_full + job.n_short,
            )
        while sparse:
            slot = slots[lowest_bit(sparse)][0]
            sparse &= sparse - 1
            for pair in range(PAIRS):
                check(slot.actions[pair], self.stride)
                total[slot.actions[pair]] += slot.weights[pair]
