/* Loops that are the same for every theory. NumPy cannot run an FFCx kernel without a loop in Python. */

typedef void (*Kernel)(double *, const double *, const double *, const double *, const int *,
                       const unsigned char *, void *);

PUBLIC void tabulate(uintptr_t kernel, long cells, long repeats, const double *ends, const double *inputs,
                     long input_size, const double *constants, double *out, long out_size) {
  for (long cell = 0; cell < cells; cell++) {
    const double coordinates[6] = {ends[2 * cell], 0, 0, ends[2 * cell + 1], 0, 0};
    for (long i = cell * repeats; i < (cell + 1) * repeats; i++) {
      clear(out + i * out_size, out_size);
      ((Kernel)kernel)(out + i * out_size, inputs + i * input_size, constants, coordinates, NULL, NULL, NULL);
    }
  }
}

INLINE int eliminate_one(long rows, long columns, long count, const double *sizes, double *matrix,
                         int64_t *pivots) {
  const long width = columns + rows;
  for (long i = 0; i < rows; i++) {
    double *row = matrix + i * width, best = 0;
    for (long j = 0; j < columns; j++) {
      if (row[j] != 0 && fabs(row[j]) * sizes[j % count] > best) {
        best = fabs(row[j]) * sizes[j % count];
        pivots[i] = j;
      }
    }
    if (best == 0) return 1;
    const double pivot = row[pivots[i]];
    for (long j = 0; j < width; j++) row[j] /= pivot;
    for (double *other = matrix; other < matrix + rows * width; other += width)
      if (other != row && other[pivots[i]] != 0) subtract(other, other[pivots[i]], row, width);
  }
  return 0;
}

PUBLIC int eliminate(long groups, const int64_t *heights, const int64_t *traces, long count,
                     const double *sizes, double *matrices, int64_t *pivots) {
  for (long group = 0; group < groups; group++) {
    if (eliminate_one(heights[group], traces[group], count, sizes, matrices, pivots)) return 1;
    matrices += heights[group] * (traces[group] + heights[group]);
    pivots += heights[group];
  }
  return 0;
}

PUBLIC void multiply(long rows, const int64_t *starts, const int64_t *columns, const double *weights,
                     long count, const double *vectors, long size, double *out) {
  for (const double *x = vectors; x < vectors + count * size; x += size) {
    for (long row = 0; row < rows; row++) {
      double sum = 0;
      for (long k = starts[row]; k < starts[row + 1]; k++) sum += weights[k] * x[columns[k]];
      *out++ = sum;
    }
  }
}
