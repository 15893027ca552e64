/* Keeps code under "ifdef _OPENACC" on. Fortran's preprocessor reads this file too. */
#ifndef _OPENACC
#define _OPENACC 202211
#endif
