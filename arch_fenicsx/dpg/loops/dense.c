/* Loops over many small dense matrices, one an element. Nothing here knows the equations: every matrix
 * comes from a kernel that FFCx generated from the UFL forms.
 *
 * LAPACK's QR has no row pivoting, which rows weighted 1e9 apart need. `dense.py` describes each function's
 * arrays. `sparse.c` is compiled together with this file.
 */
/* NODE, the count of traces at a node, is set for each theory when this is compiled. */
#define TRACES (2 * NODE)
/* A pivot of Cholesky's factorisation that is this small against its entry is round-off. */
#define LOST 1e-15
/* Round-off of round-off dwindles in a wide front. Below this it counts as 0, before its square underflows. */
#define NOTHING 1e-140

/* A Householder reflection after a swap of rows. It acts on a vector that is given as its first entry, the
 * head, and the `length` others, the tail. It is stored as the tail of its own vector and these two numbers. */
enum { WEIGHT, PIVOT, NOTES };
#define NO_SWAP -1

/* Turn the tail into the reflection that would zero it, and the head into what that leaves. */
INLINE void make_reflection(double *head, double *tail, long length) {
  double largest = fabs(*head);
  long pivot = NO_SWAP;
  for (long i = 0; i < length; i++) {
    if (fabs(tail[i]) > largest) {
      largest = fabs(tail[i]);
      pivot = i;
    }
  }
  if (pivot != NO_SWAP) swap(head, tail + pivot);
  tail[length + PIVOT] = pivot;
  tail[length + WEIGHT] = 0;
  if (largest < NOTHING) return;
  const double diagonal = -copysign(sqrt(*head * *head + dot(tail, tail, length)), *head);
  const double scale = 1 / (*head - diagonal);
  for (long i = 0; i < length; i++) tail[i] *= scale;
  tail[length + WEIGHT] = (diagonal - *head) / diagonal;
  *head = diagonal;
}

INLINE void reflect(const double *reflection, long length, double *head, double *tail) {
  const long pivot = (long)reflection[length + PIVOT];
  if (pivot != NO_SWAP) swap(head, tail + pivot);
  const double amount = reflection[length + WEIGHT] * (*head + dot(reflection, tail, length));
  *head -= amount;
  subtract(tail, amount, reflection, length);
}

/* The same on four vectors `stride` apart, each with its head before its tail. One sum at a time would leave
 * the processor waiting. */
INLINE void reflect_four(const double *reflection, long length, double *heads, long stride) {
  const long pivot = (long)reflection[length + PIVOT];
  const double weight = reflection[length + WEIGHT];
  double *restrict a = heads + 1, *restrict b = a + stride, *restrict c = b + stride, *restrict d = c + stride;
  double head[4];
  for (long j = 0; j < 4; j++) {
    head[j] = heads[j * stride + 1 + pivot]; /* with NO_SWAP, the head itself */
    heads[j * stride + 1 + pivot] = heads[j * stride];
  }
  double sum_a = 0, sum_b = 0, sum_c = 0, sum_d = 0;
#pragma omp simd reduction(+ : sum_a, sum_b, sum_c, sum_d)
  for (long i = 0; i < length; i++) {
    sum_a += reflection[i] * a[i];
    sum_b += reflection[i] * b[i];
    sum_c += reflection[i] * c[i];
    sum_d += reflection[i] * d[i];
  }
  const double amount[4] = {weight * (head[0] + sum_a), weight * (head[1] + sum_b),
                            weight * (head[2] + sum_c), weight * (head[3] + sum_d)};
  for (long j = 0; j < 4; j++) heads[j * stride] = head[j] - amount[j];
#pragma omp simd
  for (long i = 0; i < length; i++) {
    a[i] -= amount[0] * reflection[i];
    b[i] -= amount[1] * reflection[i];
    c[i] -= amount[2] * reflection[i];
    d[i] -= amount[3] * reflection[i];
  }
}

INLINE void reflect_each(const double *reflection, long length, double *heads, long count, long stride) {
  long done = 0;
  for (; done + 4 <= count; done += 4) reflect_four(reflection, length, heads + done * stride, stride);
  for (; done < count; done++) reflect(reflection, length, heads + done * stride, heads + done * stride + 1);
}

/* A QR factorisation in place. Each column has rows + NOTES numbers: R's part, then its reflection. */
INLINE void qr(double *matrix, long rows, long columns) {
  const long stride = rows + NOTES;
  for (long k = 0; k < columns && k < rows; k++) {
    double *diagonal = matrix + k * stride + k;
    make_reflection(diagonal, diagonal + 1, rows - k - 1);
    reflect_each(diagonal + 1, rows - k - 1, diagonal + stride, columns - k - 1, stride);
  }
}

/* Solve with the first `size` rows and columns of R, for `count` vectors `stride` apart. */
INLINE void solve_r(const double *matrix, long rows, long size, double *vectors, long count, long stride) {
  for (long k = size - 1; k >= 0; k--) {
    const double *column = matrix + k * (rows + NOTES), inverse = 1 / column[k];
    for (double *x = vectors; x < vectors + count * stride; x += stride) {
      x[k] *= inverse;
      subtract(x, x[k], column, k);
    }
  }
}

/* Two rows of [G B] less what the finished rows above them contribute, from column `first` on. */
INLINE void subtract_finished_rows(double *work, long width, long first) {
  double *restrict upper = work + first * width, *restrict lower = upper + width;
  long row = 0;
  for (; row + 4 <= first; row += 4) { /* two by four at once, to read each number less often */
    const double *p = work + row * width, *q = p + width, *r = q + width, *s = r + width;
    const double up[4] = {p[first], q[first], r[first], s[first]};
    const double low[4] = {p[first + 1], q[first + 1], r[first + 1], s[first + 1]};
#pragma omp simd
    for (long i = first; i < width; i++) {
      upper[i] -= (up[0] * p[i] + up[1] * q[i]) + (up[2] * r[i] + up[3] * s[i]);
      lower[i] -= (low[0] * p[i] + low[1] * q[i]) + (low[2] * r[i] + low[3] * s[i]);
    }
  }
  for (; row < first; row++) {
    const double *finished = work + row * width + first;
    subtract(upper + first, finished[0], finished, width - first);
    subtract(lower + first, finished[1], finished, width - first);
  }
}

/* Turn the rows of [G B] into [U  U^-T B] with G = U^T U, but with the inverse of U's diagonal. The count of
 * tests is even. Returns 1 if G is singular. */
INLINE int cholesky(double *work, long tests, long width) {
  double entry[2];
  for (long k = 0; k < tests; k++) {
    double *row = work + k * width;
    if (k % 2 == 0) {
      entry[0] = row[k];
      entry[1] = row[width + k + 1];
      subtract_finished_rows(work, width, k);
    } else {
      subtract(row + k, row[k - width], row + k - width, width - k);
    }
    if (!(row[k] > LOST * entry[k % 2])) return 1;
    const double inverse = 1 / sqrt(row[k]);
    for (long i = k; i < width; i++) row[i] *= inverse;
    row[k] = inverse;
  }
  return 0;
}

/* One row of [G B]. The last unknowns become the traces' rise over the element, then their left values. A
 * short element weighs the rise heavily, and this keeps its round-off out of the other columns. */
INLINE void fill_row(double *row, const double *gram, long tests, const double *b, long columns, long fields) {
  copy(row, gram, tests);
  copy(row + tests, b, fields);
  const double *left = b + columns - TRACES, *right = left + NODE;
  double *rise = row + tests + fields;
  for (long i = 0; i < NODE; i++) {
    rise[i] = right[i];
    rise[NODE + i] = left[i] + right[i];
  }
}

/* From the QR of U^-T B: how each trace lowers the fields, and the block that is left on the traces. */
INLINE void split_off_traces(const double *matrix, long tests, long fields, double *lift, double *block) {
  for (long j = 0; j < TRACES; j++) {
    const double *column = matrix + (fields + j) * (tests + NOTES);
    const long trace = (j + NODE) % TRACES;
    copy(lift + trace * fields, column, fields);
    for (long i = 0; i < TRACES; i++)
      block[trace * TRACES + i] = i <= j && fields + i < tests ? column[fields + i] : 0;
  }
  solve_r(matrix, tests, fields, lift, TRACES, fields);
  subtract(lift, 1, lift + NODE * fields, NODE * fields); /* back to left and right values */
  subtract(block, 1, block + NODE * TRACES, NODE * TRACES);
}

PUBLIC int factor(long cells, long tests, long fields, const double *gram, const double *b, long rows,
                  long columns, double *work, double *factors, double *lift, double *blocks) {
  const long trials = fields + TRACES, width = tests + trials;
  for (long cell = 0; cell < cells; cell++) {
    for (long k = 0; k < tests; k++) {
      const long row = cell * rows + k;
      fill_row(work + k * width, gram + row * rows, tests, b + row * columns, columns, fields);
    }
    if (cholesky(work, tests, width)) return 1;
    for (long k = 0; k < tests; k++) {
      copy(factors, work + k * width + k, tests - k);
      factors += tests - k;
    }
    for (long j = 0; j < trials; j++)
      for (long k = 0; k < tests; k++) factors[j * (tests + NOTES) + k] = work[k * width + tests + j];
    qr(factors, tests, trials);
    split_off_traces(factors, tests, fields, lift + cell * TRACES * fields, blocks + cell * TRACES * TRACES);
    factors += trials * (tests + NOTES);
  }
  return 0;
}

PUBLIC void condense(long cells, long cases, long stride, long tests, long fields, const double *factors,
                     long factor_size, const int64_t *kinds, double *residuals, double *update,
                     long update_size, double *right, double *rest) {
  const long trials = fields + TRACES < tests ? fields + TRACES : tests;
  for (long cell = 0; cell < cells; cell++) {
    const double *factor = factors + kinds[cell] * factor_size;
    double *vectors = residuals + cell * cases * stride;
    for (long k = 0; k < tests; k++) {
      for (double *x = vectors; x < vectors + cases * stride; x += stride) {
        x[k] *= factor[0];
        subtract(x + k + 1, x[k], factor + 1, tests - k - 1);
      }
      factor += tests - k;
    }
    for (long k = 0; k < trials; k++)
      reflect_each(factor + k * (tests + NOTES) + k + 1, tests - k - 1, vectors + k, cases, stride);
    solve_r(factor, tests, fields, vectors, cases, stride);
    for (long i = cell * cases; i < (cell + 1) * cases; i++) {
      const double *x = residuals + i * stride;
      clear(update + i * update_size, update_size);
      copy(update + i * update_size, x, fields);
      clear(right + i * TRACES, TRACES);
      copy(right + i * TRACES, x + fields, trials - fields);
      rest[i] = dot(x + trials, x + trials, tests - trials);
    }
  }
}

PUBLIC void recover(long cells, long cases, long fields, const int64_t *kinds, const double *lifts,
                    const double *blocks, const int64_t *sides, const double *step, long step_size,
                    double *update, long update_size, double *right, double *rest) {
  for (long cell = 0; cell < cells; cell++) {
    const double *lift = lifts + kinds[cell] * TRACES * fields, *block = blocks + kinds[cell] * TRACES * TRACES;
    for (long load_case = 0; load_case < cases; load_case++) {
      const long i = cell * cases + load_case;
      double *traces = update + (i + 1) * update_size - TRACES;
      for (long side = 0; side < 2; side++)
        copy(traces + side * NODE, step + load_case * step_size + sides[2 * cell + side] * NODE, NODE);
      for (long j = 0; j < TRACES; j++) {
        subtract(update + i * update_size, traces[j], lift + j * fields, fields);
        subtract(right + i * TRACES, traces[j], block + j * TRACES, TRACES);
      }
      rest[i] += dot(right + i * TRACES, right + i * TRACES, TRACES);
    }
  }
}

PUBLIC void largest(long cells, long cases, long size, const double *values, double *out) {
  clear(out, cases * NODE);
  for (long i = 0; i < cells * cases; i++) {
    double *found = out + i % cases * NODE;
    for (const double *node = values + i * size; node < values + (i + 1) * size; node += NODE) {
      for (long field = 0; field < NODE; field++) {
        const double magnitude = fabs(node[field]);
        if (magnitude > found[field] || isnan(magnitude)) found[field] = magnitude;
      }
    }
  }
}
