/* What the other C files share */
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define PUBLIC __attribute__((target_clones("fma", "default")))
#else
#define PUBLIC
#endif
#define INLINE static inline __attribute__((always_inline))

INLINE void copy(double *to, const double *from, long count) { memcpy(to, from, count * sizeof(double)); }

INLINE void clear(double *values, long count) { memset(values, 0, count * sizeof(double)); }

INLINE void swap(double *a, double *b) {
  const double kept = *a;
  *a = *b;
  *b = kept;
}

INLINE double dot(const double *a, const double *b, long count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (long i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/* y -= times * x */
INLINE void subtract(double *restrict y, double times, const double *restrict x, long count) {
  for (long i = 0; i < count; i++) y[i] -= times * x[i];
}
