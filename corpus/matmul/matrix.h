/* Sizes, the element type and the declarations of matrices, all chosen by macros. */
#ifndef MATRIX_H
#define MATRIX_H

#ifndef ROWS
#define ROWS 24
#define INNER 19
#define COLUMNS 37
#endif

#ifdef SINGLE_PRECISION
#define REAL float
#else
#define REAL double
#endif

#define MATRIX(name, rows, columns) REAL name[rows][columns]
#define FOR_EACH(index, count) for (int index = 0; index < (count); index++)

#endif
