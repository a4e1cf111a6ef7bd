/* The global system for the traces: a frontal QR along the frame.
 *
 * Each element brings a row for each trace. The front is the unknowns that an earlier element has used and a later
 * one will: one node's on a plain member, and a few more for each tie overhead. So the cost is linear in the elements.
 * `sparse.py` describes the arrays. The helpers are those of `dense.c`.
 */

#define REFLECTION (TRACES + NOTES)

/* The row of the map from the unknowns that gives one of an element's traces */
INLINE long row_of(const int64_t *sides, long cell, long trace) {
  return sides[2 * cell + trace / NODE] * NODE + trace % NODE;
}

PUBLIC void plan_front(long cells, const int64_t *sides, const int64_t *starts, const int64_t *columns,
                       long unknowns, int64_t *last, int64_t *widths, int64_t *finished, int64_t *totals) {
  for (long unknown = 0; unknown < unknowns; unknown++) last[unknown] = -1;
  for (long cell = 0; cell < cells; cell++) {
    widths[cell] = finished[cell] = 0;
    for (long trace = 0; trace < TRACES; trace++) {
      const long row = row_of(sides, cell, trace);
      for (long k = starts[row]; k < starts[row + 1]; k++) {
        if (last[columns[k]] < 0) widths[cell]++;
        last[columns[k]] = cell;
      }
    }
  }
  for (long unknown = 0; unknown < unknowns; unknown++)
    if (last[unknown] >= 0) finished[last[unknown]]++;
  long widest = 0, members = 0, entries = 0;
  for (long cell = 0; cell < cells; cell++) {
    if (cell) widths[cell] += widths[cell - 1] - finished[cell - 1];
    if (widths[cell] > widest) widest = widths[cell];
    members += widths[cell];
    entries += widths[cell] * finished[cell];
  }
  totals[0] = widest;
  totals[1] = members;
  totals[2] = entries;
}

/* Add an unknown to the front, which is kept in the order in which its members will leave it. */
INLINE void join_front(int64_t *front, long count, long unknown, const int64_t *last) {
  for (; count > 0 && last[front[count - 1]] > last[unknown]; count--) front[count] = front[count - 1];
  front[count] = unknown;
}

PUBLIC int factor_front(long cells, const int64_t *kinds, const double *blocks, const int64_t *sides,
                        const int64_t *starts, const int64_t *columns, const double *weights,
                        const int64_t *last, const int64_t *widths, const int64_t *finished, long widest,
                        int64_t *place, double *work, int64_t *front, double *reflections, double *upper) {
  /* R on the front, as this element and the one before it left it */
  double *triangle = work, *earlier = work + widest * widest;
  for (long cell = 0; cell < cells; cell++) {
    const long width = widths[cell], width_before = cell ? widths[cell - 1] : 0;
    const long gone = cell ? finished[cell - 1] : 0;
    const int64_t *front_before = front - width_before;
    long count = width_before - gone;
    memcpy(front, front_before + gone, count * sizeof(int64_t));
    for (long trace = 0; trace < TRACES; trace++) {
      const long row = row_of(sides, cell, trace);
      for (long k = starts[row]; k < starts[row + 1]; k++) {
        if (place[columns[k]] < 0) {
          join_front(front, count++, columns[k], last);
          place[columns[k]] = 0;
        }
      }
    }
    for (long i = 0; i < width; i++) place[front[i]] = i;

    clear(triangle, width * width);
    for (long i = gone; i < width_before; i++)
      for (long j = i; j < width_before; j++)
        triangle[place[front_before[i]] * width + place[front_before[j]]] = earlier[i * width_before + j];

    /* The element's rows, by column. Each column becomes the reflection that takes it into the triangle. */
    clear(reflections, width * REFLECTION);
    for (long trace = 0; trace < TRACES; trace++) {
      const long row = row_of(sides, cell, trace);
      const double *column = blocks + (kinds[cell] * TRACES + trace) * TRACES;
      for (long k = starts[row]; k < starts[row + 1]; k++)
        subtract(reflections + place[columns[k]] * REFLECTION, -weights[k], column, TRACES);
    }
    for (long i = 0; i < width; i++) {
      double *row = triangle + i * width, *reflection = reflections + i * REFLECTION;
      make_reflection(row + i, reflection, TRACES);
      if (i < finished[cell] && !(fabs(row[i]) > 0)) return 1;
      for (long j = i + 1; j < width; j++) reflect(reflection, TRACES, row + j, reflections + j * REFLECTION);
    }
    copy(upper, triangle, finished[cell] * width);

    double *spare = earlier;
    earlier = triangle;
    triangle = spare;
    front += width;
    reflections += width * REFLECTION;
    upper += finished[cell] * width;
  }
  return 0;
}

PUBLIC void solve_front(long cells, long cases, const int64_t *widths, const int64_t *finished,
                        const int64_t *front, const double *reflections, const double *upper,
                        const double *right, double *solutions, long unknowns) {
  clear(solutions, cases * unknowns);
  for (long cell = 0; cell < cells; cell++) {
    for (long load_case = 0; load_case < cases; load_case++) {
      double *x = solutions + load_case * unknowns, tail[TRACES];
      copy(tail, right + (cell * cases + load_case) * TRACES, TRACES);
      for (long i = 0; i < widths[cell]; i++) reflect(reflections + i * REFLECTION, TRACES, x + front[i], tail);
    }
    front += widths[cell];
    reflections += widths[cell] * REFLECTION;
    upper += finished[cell] * widths[cell];
  }
  for (long cell = cells - 1; cell >= 0; cell--) {
    const long width = widths[cell];
    front -= width;
    upper -= finished[cell] * width;
    for (double *x = solutions; x < solutions + cases * unknowns; x += unknowns) {
      for (long i = finished[cell] - 1; i >= 0; i--) {
        const double *row = upper + i * width;
        double sum = x[front[i]];
        for (long j = i + 1; j < width; j++) sum -= row[j] * x[front[j]];
        x[front[i]] = sum / row[i];
      }
    }
  }
}
