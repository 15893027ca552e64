# HIP: kernels by hipcc, all else by the host compilers.

DIALECT_FLAGS := -DACC2CUDA_HIP
include $(RULES)/kernels.mk

ifeq ($(DEVICE),cpu)
  include $(RULES)/emulator.mk
else
  HIPCC ?= hipcc
  HIPFLAGS ?= -O2
  ifndef GPU_ARCH
    AMD_GPUS := $(shell test -e /dev/kfd && rocm_agent_enumerator 2>/dev/null)
    GPU_ARCH := $(or $(sort $(filter-out gfx000,$(filter gfx%,$(AMD_GPUS)))),gfx90a)
  endif
  TARGET_SETTINGS := HIPCC HIPFLAGS GPU_ARCH

  HIP_ROOT := $(shell path=$$(command -v $(firstword $(HIPCC))) && cd "$$(dirname "$$(readlink -f "$$path")")/.." && pwd)
  ifeq ($(HIP_ROOT)$(filter clean,$(MAKECMDGOALS)),)
    $(error '$(HIPCC)' was not found: install ROCm, name it with HIPCC=..., or build for the emulator with DEVICE=cpu)
  endif
  PLATFORM_FLAGS := $(DIALECT_FLAGS) -D__HIP_PLATFORM_AMD__ -idirafter $(HIP_ROOT)/include
  TARGET_LIBRARIES := -L$(HIP_ROOT)/lib -Wl,-rpath,$(HIP_ROOT)/lib $(GPU_LIBRARIES) -lamdhip64 -ldl

  # Without HIP_PLATFORM, hipcc calls nvcc where that is installed too.
  $(DEVICE_OBJECTS): $(OBJ)/%.o: $(OBJ)/settings
	$(call announce,HIPCC,$(source))
	HIP_PLATFORM=amd $(plainly) $(HIPCC) -std=gnu++$(standard) $(GPU_ARCH:%=--offload-arch=%) -fPIC $(DIALECT_FLAGS) $(KERNEL_FLAGS) \
	  $(filter-out -foffload=%,$(HOST_FLAGS)) $(preprocess) $(HIPFLAGS) $(list_headers) -x hip
	$(keep_headers)
endif
