# What CUDA and HIP share. KERNEL_SOURCES hold the kernels of C and Fortran code, and DEVICE_SOURCES
# are C++ with kernels in it. The including file sets PLATFORM_FLAGS, with which a host compiler
# finds the platform's API.

DEVICE_OBJECTS := $(call objects,$(KERNEL_SOURCES) $(DEVICE_SOURCES))
KERNEL_STANDARD := 17
standard = $(if $(filter $*,$(KERNEL_SOURCES)),$(KERNEL_STANDARD),$(CXX_STANDARD))

RUNTIME_INCLUDES := -I$(RUNTIME)
RUNTIME_SOURCES := $(sort $(wildcard $(RUNTIME)/*.cpp))
RUNTIME_HEADERS := $(sort $(wildcard $(RUNTIME)/*.h $(RUNTIME)/*.hpp $(RUNTIME)/*.inc $(RUNTIME)/*.def))
RUNTIME_FLAGS = $(PLATFORM_FLAGS) $(RUNTIME_INCLUDES)
RUNTIME_FORTRAN_FLAGS := $(DIALECT_FLAGS)
FORTRAN_RUNTIME := $(RUNTIME)/fortran
TARGET_CFLAGS = $(PLATFORM_FLAGS)
TARGET_FFLAGS := $(DIALECT_FLAGS)
