/* The kernels of kernels.h in plain C. Hits and misses come at random, so they are noted as bits,
   where a branch would be mispredicted. */

static void hash_portable(uint32_t *keys, int stride, const Term *terms, int n_templates, const uint32_t *registers, int n_states) {
    for (int first = 0; first < n_states; first += 4) {
        const Term *term = terms;
        for (int t = 0; t < n_templates; t++, term++) {
            uint64_t total[4] = {0};
            for (;; term++) {
                uint64_t multiplier = (uint64_t)term->high << 32 | term->low;
                for (int j = 0; j < 4; j++) total[j] += registers[term->source + first + j] * multiplier;
                if (term->guard) break;
            }
            for (int j = 0; j < 4; j++) {
                uint32_t fires = 0u - (registers[term->guard + first + j] != 0);
                keys[(first + j) * stride + t] = ((uint32_t)(total[j] >> 32) & fires) | 1;
            }
        }
    }
}

static int locate_portable(uint32_t *kept, uint32_t *places, const uint32_t *keys, const uint32_t *in_use, int n, uint32_t n_buckets) {
    int n_kept = 0;
    for (int i = 0; i < n; i++) {
        kept[n_kept] = keys[i];
        places[n_kept] = (uint32_t)((uint64_t)keys[i] * n_buckets >> 32);
        n_kept += (keys[i] & in_use[i]) > 1;
    }
    return n_kept;
}

static int find_portable(uint32_t *rows, uint32_t *slots, uint32_t *spilled, const uint32_t *buckets, const uint32_t *keys, const uint32_t *places, int n) {
    int n_spilled = 0;
    for (int first = 0; first < n; first += 64) {
        uint64_t onward = 0;
        for (int i = first; i < n && i < first + 64; i++) {
            const uint32_t *bucket = SR_BUCKET(buckets, places[i]);
            uint32_t matches = sr_equal(bucket, keys[i]) & 7, slot = 1 + (matches >> 1);
            sr_prefetch(SR_BUCKET(buckets, places[i + SR_AHEAD]));
            rows[i] = bucket[4 * slot] & (0u - (matches != 0));
            slots[i] = 4 * places[i] + slot;
            onward |= (uint64_t)(bucket[3] >> (keys[i] >> 1 & 31) & !matches) << (i - first);
        }
        for (; onward; onward &= onward - 1) spilled[n_spilled++] = first + sr_lowest_bit(onward);
    }
    return n_spilled;
}

static inline uint32_t *append_chosen(uint32_t *list, const uint32_t *items, uint64_t chosen, int shift) {
    for (; chosen; chosen &= chosen - 1) *list++ = items[sr_lowest_bit(chosen)] >> shift;
    return list;
}

static void sort_portable(Lists *lists, const uint32_t *rows, const uint32_t *slots, int n) {
    for (; n > 0; n -= 64, rows += 64, slots += 64) {
        int some = n < 64 ? n : 64;
        uint64_t real = ~(uint64_t)0 >> (64 - some);
        uint64_t paired = sr_having(rows, some, 0) | sr_having(rows, some, 1);
        lists->sparse = append_chosen(lists->sparse, slots, real & paired, 0);
        lists->brief = append_chosen(lists->brief, rows, real & sr_having(rows, some, 2), 4);
        lists->full = append_chosen(lists->full, rows, real & sr_having(rows, some, 3), 4);
    }
}

static void add_rows_portable(int32_t *out, const int16_t *lines, const uint32_t *rows, int n_rows) {
    int32_t sum[SR_BLOCK];
    memcpy(sum, out, sizeof sum);
    for (int i = 0; i < n_rows; i++) {
        const int16_t *row = SR_LINE(lines, rows[i]);
        sr_prefetch(SR_LINE(lines, rows[i + SR_AHEAD]));
        for (int j = 0; j < SR_BLOCK; j++) sum[j] += row[j];
    }
    memcpy(out, sum, sizeof sum);
}

static int32_t best_portable(const int32_t *scores, const uint32_t *legal, int n_blocks) {
    int32_t best = INT32_MIN;
    for (int block = 0; block < n_blocks; block++)
        for (uint32_t bits = legal[block]; bits; bits &= bits - 1) {
            int32_t score = scores[block * SR_BLOCK + sr_lowest_bit(bits)];
            best = score > best ? score : best;
        }
    return best;
}

static uint32_t above_portable(const int32_t *scores, int32_t limit) {
    uint32_t bits = 0;
    for (int j = 0; j < SR_BLOCK; j++) bits |= (uint32_t)(scores[j] > limit) << j;
    return bits;
}

static const Kernel KERNEL_PORTABLE = {
    hash_portable, locate_portable, find_portable, sort_portable, add_rows_portable, best_portable, above_portable};
