# The host compilers, and what the FEATURES of the sources ask of them.

CFLAGS ?= -O2
CXXFLAGS ?= -O2
FFLAGS ?= -O2
CXX_STANDARD ?= 20
ifeq ($(origin FC),default)
  FC := gfortran
endif

# OpenMP on the CPU prefers a Clang with LLVM's host offload device, unless a compiler is named.
ifeq ($(TARGET) $(DEVICE) $(origin CC) $(origin CXX)$(FORTRAN_SOURCES)$(call uses,host-only),openmp cpu default default)
  OFFLOAD_CLANG := $(shell sh $(RULES)/find-clang.sh)
  ifneq ($(OFFLOAD_CLANG),)
    CC := $(OFFLOAD_CLANG)
    CXX := $(OFFLOAD_CLANG) --driver-mode=g++
  endif
endif

family = $(strip $(if $(findstring Intel,$1),intel,$(if $(findstring NVIDIA,$1),nvhpc,\
  $(if $(findstring lang version,$1)$(findstring flang,$1),clang,gcc))))
CXX_VERSION := $(shell $(CXX) --version 2>/dev/null)
CXX_FAMILY := $(call family,$(CXX_VERSION))
FC_VERSION := $(if $(FORTRAN_SOURCES),$(shell $(FC) --version 2>/dev/null))
FC_FAMILY := $(call family,$(FC_VERSION))

MODULE_FLAG := $(if $(filter nvhpc intel,$(FC_FAMILY)),-module,-J)
# Code written for the vendors' compilers has long lines and loosely typed calls.
FORTRAN_FLAGS := $(if $(filter gcc,$(FC_FAMILY)),-ffree-line-length-none -fallow-argument-mismatch)
HOST_FLAGS :=
HOST_LIBRARIES := $(if $(FORTRAN_SOURCES),-lstdc++) -lm -lpthread
LINKER_FAMILY := $(if $(FORTRAN_SOURCES),$(FC_FAMILY),$(CXX_FAMILY))

# OpenMP on the host alone.
openmp.gcc := -fopenmp -foffload=disable
openmp.clang := -fopenmp
openmp.nvhpc := -mp
openmp.intel := -fiopenmp
ifneq ($(and $(call uses,openmp),$(filter-out openmp,$(TARGET))),)
  HOST_FLAGS += $(openmp.$(CXX_FAMILY))
  FORTRAN_FLAGS += $(openmp.$(FC_FAMILY))
  HOST_LIBRARIES += $(openmp.$(LINKER_FAMILY))
endif

# MPI's flags are taken from its wrappers, so that they serve nvcc and hipcc too. A compiler that
# needs none, such as Cray's cc, has no wrapper to ask.
ifneq ($(call uses,mpi),)
  MPICXX ?= mpicxx
  MPIFC ?= mpif90
  MPI_CXX := $(shell $(MPICXX) -show 2>/dev/null)
  MPI_FORTRAN := $(if $(FORTRAN_SOURCES),$(shell $(MPIFC) -show 2>/dev/null))
  MPI_INCLUDES := $(filter -I%,$(MPI_CXX))
  HOST_FLAGS += $(MPI_INCLUDES)
  FORTRAN_FLAGS += $(filter -I%,$(MPI_FORTRAN))
  HOST_LIBRARIES += $(filter -L% -l% -Wl%,$(MPI_FORTRAN) $(MPI_CXX))
endif

# gfortran does not look for the modules of installed libraries by itself.
ifneq ($(call uses,system-modules),)
  FORTRAN_FLAGS += -I/usr/include
endif
