/* Loops over many small dense matrices. Nothing here knows the arch equations: every matrix comes from
 * a kernel that FFCx generated from the UFL forms.
 *
 * NumPy can neither loop over such a kernel nor chain one QR to the next, and LAPACK's QR has no row
 * pivoting, which rows weighted 1e9 apart need. `dense.py` describes each function's arrays.
 */
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define PUBLIC __attribute__((target_clones("fma", "default")))
#else
#define PUBLIC
#endif
#define INLINE static inline __attribute__((always_inline))

#define NODE 6
#define TRACES (2 * NODE)
#define PAIR (NODE + TRACES)

typedef void (*Kernel)(double *, const double *, const double *, const double *, const int *,
                       const unsigned char *, void *);

INLINE double dot(const double *a, const double *b, long n) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (long i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

INLINE void subtract(double *restrict y, double a, const double *restrict x, long n) {
  for (long i = 0; i < n; i++) y[i] -= a * x[i];
}

/* A QR factorisation of m rows and n columns is stored by column: m + 2 numbers each, being R above the
 * Householder vector, then its factor, then the pivot row. This applies step k to `count` vectors. */
INLINE void reflect(const double *column, long m, long k, double *x, long count, long stride) {
  const double *v = column + k + 1, factor = column[m];
  const long pivot = (long)column[m + 1], n = m - k - 1;
  for (; count >= 4; count -= 4, x += 4 * stride) { /* four at once, to hide the latency of the sums */
    double *restrict a = x + k + 1, *restrict b = a + stride, *restrict c = b + stride, *restrict d = c + stride;
    double top[4], s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    for (long j = 0; j < 4; j++) top[j] = x[j * stride + pivot], x[j * stride + pivot] = x[j * stride + k];
#pragma omp simd reduction(+ : s0, s1, s2, s3)
    for (long i = 0; i < n; i++) s0 += v[i] * a[i], s1 += v[i] * b[i], s2 += v[i] * c[i], s3 += v[i] * d[i];
    s0 = factor * (s0 + top[0]), s1 = factor * (s1 + top[1]);
    s2 = factor * (s2 + top[2]), s3 = factor * (s3 + top[3]);
    a[-1] = top[0] - s0, b[-1] = top[1] - s1, c[-1] = top[2] - s2, d[-1] = top[3] - s3;
#pragma omp simd
    for (long i = 0; i < n; i++) a[i] -= s0 * v[i], b[i] -= s1 * v[i], c[i] -= s2 * v[i], d[i] -= s3 * v[i];
  }
  for (; count > 0; count--, x += stride) {
    const double top = x[pivot];
    x[pivot] = x[k];
    const double s = factor * (top + dot(v, x + k + 1, n));
    x[k] = top - s;
    subtract(x + k + 1, s, v, n);
  }
}

INLINE void qr(double *a, long m, long n) {
  for (long k = 0; k < n && k < m; k++) {
    double *column = a + k * (m + 2), largest = 0;
    long pivot = k;
    for (long i = k; i < m; i++)
      if (fabs(column[i]) > largest) largest = fabs(column[i]), pivot = i;
    const double top = column[pivot];
    column[pivot] = column[k], column[m] = 0, column[m + 1] = pivot;
    if (largest > 0) {
      const double diagonal = -copysign(sqrt(top * top + dot(column + k + 1, column + k + 1, m - k - 1)), top);
      const double scale = 1 / (top - diagonal);
      for (long i = k + 1; i < m; i++) column[i] *= scale;
      column[k] = diagonal, column[m] = (diagonal - top) / diagonal;
    }
    reflect(column, m, k, column + m + 2, n - k - 1, m + 2);
  }
}

INLINE void apply_qt(const double *a, long m, long n, double *x, long count) {
  for (long k = 0; k < n && k < m; k++) reflect(a + k * (m + 2), m, k, x, count, m);
}

INLINE void solve_r(const double *a, long m, long n, double *x, long count, long stride) {
  for (long k = n - 1; k >= 0; k--) {
    const double *column = a + k * (m + 2), inverse = 1 / column[k];
    for (double *y = x; y < x + count * stride; y += stride) subtract(y, y[k] *= inverse, column, k);
  }
}

PUBLIC void tabulate(uintptr_t kernel, long cells, long repeats, const double *ends, const double *w,
                     long w_size, const double *constants, double *out, long out_size) {
  for (long e = 0; e < cells; e++) {
    const double coordinates[6] = {ends[2 * e], 0, 0, ends[2 * e + 1], 0, 0};
    for (long r = 0; r < repeats; r++, w += w_size, out += out_size) {
      memset(out, 0, out_size * sizeof(double));
      ((Kernel)kernel)(out, w, constants, coordinates, NULL, NULL, NULL);
    }
  }
}

PUBLIC int factor(long cells, long tests, long fields, const double *gram, const double *b, long rows,
                  long columns, double *work, double *factors, double *lift, double *blocks) {
  const long trials = fields + TRACES, width = tests + trials;
  for (long e = 0; e < cells; e++, gram += rows * rows, b += rows * columns) {
    /* Row by row, [G B] becomes [U  U^-T B] with G = U^T U. */
    double *a = factors + tests * (tests + 1) / 2;
    for (long k = 0; k < tests; k++) {
      double *restrict row = work + k * width;
      memcpy(row + k, gram + k * rows + k, (tests - k) * sizeof(double));
      memcpy(row + tests, b + k * columns, fields * sizeof(double));
      /* The unknowns are the traces' rise over the element, then their left values. A short element
       * weighs the rise heavily, and this keeps its round-off out of the other six columns. */
      const double *left = b + (k + 1) * columns - TRACES, *right = left + NODE;
      for (long i = 0; i < NODE; i++) row[width - TRACES + i] = right[i], row[width - NODE + i] = left[i] + right[i];
      long j = 0;
      for (; j + 4 <= k; j += 4) {
        const double *p = work + j * width, *q = p + width, *r = q + width, *s = r + width;
        const double cp = p[k], cq = q[k], cr = r[k], cs = s[k];
#pragma omp simd
        for (long i = k; i < width; i++) row[i] -= (cp * p[i] + cq * q[i]) + (cr * r[i] + cs * s[i]);
      }
      for (; j < k; j++) subtract(row + k, work[j * width + k], work + j * width + k, width - k);
      if (!(row[k] > 1e-15 * gram[k * rows + k])) return 1;
      const double inverse = 1 / sqrt(row[k]);
      for (long i = k; i < width; i++) row[i] *= inverse;
      row[k] = inverse;
      memcpy(factors, row + k, (tests - k) * sizeof(double));
      factors += tests - k;
      for (long i = 0; i < trials; i++) a[i * (tests + 2) + k] = row[tests + i];
    }
    qr(a, tests, trials);
    for (long j = 0; j < TRACES; j++) {
      const double *column = a + (fields + j) * (tests + 2);
      const long trace = (j + NODE) % TRACES;
      memcpy(lift + trace * fields, column, fields * sizeof(double));
      for (long i = 0; i < TRACES; i++) blocks[trace * TRACES + i] = i <= j && fields + i < tests ? column[fields + i] : 0;
    }
    solve_r(a, tests, fields, lift, TRACES, fields);
    subtract(lift, 1, lift + NODE * fields, NODE * fields); /* back to left and right values */
    subtract(blocks, 1, blocks + NODE * TRACES, NODE * TRACES);
    lift += TRACES * fields, blocks += TRACES * TRACES;
    factors += trials * (tests + 2);
  }
  return 0;
}

PUBLIC void condense(long cells, long cases, long tests, long fields, const double *factors, long size,
                     const int64_t *kinds, double *loads) {
  for (long e = 0; e < cells; e++, loads += cases * tests) {
    const double *u = factors + kinds[e] * size;
    for (long k = 0; k < tests; u += tests - k, k++)
      for (double *x = loads; x < loads + cases * tests; x += tests)
        subtract(x + k + 1, x[k] *= u[0], u + 1, tests - k - 1);
    apply_qt(u, tests, fields + TRACES, loads, cases);
    solve_r(u, tests, fields, loads, cases, tests);
  }
}

PUBLIC void chain_factor(long cells, const double *first, const double *blocks, double *factors) {
  const long size = TRACES * (PAIR + 2);
  for (long e = 0; e < cells; e++, blocks += TRACES * TRACES, factors += size) {
    memset(factors, 0, size * sizeof(double));
    for (long j = 0; j < TRACES; j++) memcpy(factors + j * (PAIR + 2) + NODE, blocks + j * TRACES, TRACES * sizeof(double));
    for (long j = 0; j < NODE; j++)
      for (long i = 0; i <= j; i++)
        factors[j * (PAIR + 2) + i] = e ? factors[(NODE + j) * (PAIR + 2) + NODE + i - size] : i == j ? first[j] : 0;
    qr(factors, PAIR, TRACES);
  }
}

PUBLIC void chain_apply(long cells, long cases, const double *factors, const double *loads, double *work,
                        double *out) {
  memset(work, 0, cases * PAIR * sizeof(double));
  for (long e = 0; e <= cells; e++, factors += TRACES * (PAIR + 2)) {
    if (e < cells) {
      for (long c = 0; c < cases; c++, loads += TRACES) memcpy(work + c * PAIR + NODE, loads, TRACES * sizeof(double));
      apply_qt(factors, PAIR, TRACES, work, cases);
    }
    for (long c = 0; c < cases; c++) {
      memcpy(out + (c * (cells + 1) + e) * NODE, work + c * PAIR, NODE * sizeof(double));
      memcpy(work + c * PAIR, work + c * PAIR + NODE, NODE * sizeof(double));
    }
  }
}
