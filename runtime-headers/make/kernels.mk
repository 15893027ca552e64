# What CUDA and HIP share. KERNEL_SOURCES hold the kernels of C and Fortran code, and DEVICE_SOURCES
# are C++ with kernels in it. The including file sets PLATFORM_FLAGS, with which a host compiler
# finds the platform's API.

DEVICE_OBJECTS := $(call objects,$(KERNEL_SOURCES) $(DEVICE_SOURCES))
KERNEL_STANDARD := 17
plainly = sh $(RULES)/plainly.sh $@ $(source)
standard = $(if $(filter $*,$(KERNEL_SOURCES)),$(KERNEL_STANDARD),$(CXX_STANDARD))

# Kernels read Fortran's array descriptors, whose layout is the compiler's own.
KERNEL_FLAGS := $(if $(filter clang,$(FC_FAMILY)),-DACC2CUDA_FLANG)

# With managed memory the runtime stands in for the allocator.
MEMORY_FLAGS := $(if $(call uses,managed),-DACC2CUDA_MEMORY_MANAGED) $(if $(call uses,unified),-DACC2CUDA_MEMORY_UNIFIED)
ifneq ($(call uses,managed),)
  HOST_LIBRARIES += $(addprefix -Xlinker --wrap=,malloc calloc realloc aligned_alloc posix_memalign _Znwm _Znam)
endif

RUNTIME_INCLUDES := -I$(RUNTIME)
RUNTIME_SOURCES := $(sort $(wildcard $(RUNTIME)/*.cpp))
RUNTIME_HEADERS := $(sort $(wildcard $(RUNTIME)/*.h $(RUNTIME)/runtime/*))
RUNTIME_FLAGS = $(PLATFORM_FLAGS) $(MEMORY_FLAGS) $(if $(filter 1,$(NVTX)),-DACC2CUDA_NVTX) $(RUNTIME_INCLUDES)
RUNTIME_FORTRAN_FLAGS := $(DIALECT_FLAGS)
FORTRAN_RUNTIME := $(RUNTIME)/fortran
TARGET_CFLAGS = $(PLATFORM_FLAGS)
TARGET_FFLAGS := $(DIALECT_FLAGS)
