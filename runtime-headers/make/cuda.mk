# CUDA: kernels by nvcc, all else by the host compilers.

DIALECT_FLAGS :=
include $(RULES)/kernels.mk

ifeq ($(DEVICE),cpu)
  include $(RULES)/emulator.mk
else
  NVCC ?= nvcc
  NVCCFLAGS ?= -O2
  ifndef GPU_ARCH
    GPU_ARCH := $(if $(filter GPU,$(shell nvidia-smi -L 2>/dev/null)),native,sm_80)
  endif
  TARGET_SETTINGS := NVCC NVCCFLAGS GPU_ARCH

  # nvcc says where its toolkit is.
  TOOLKIT := $(shell $(NVCC) --dryrun -x cu -c /dev/null 2>&1 | sed -n -e 's/"//g' -e 's/^.. INCLUDES=/found /p' -e 's/^.. LIBRARIES=/found /p')
  ifeq ($(TOOLKIT)$(filter clean,$(MAKECMDGOALS)),)
    $(error '$(NVCC)' does not run: install the CUDA toolkit, name it with NVCC=..., or build for the emulator with DEVICE=cpu)
  endif
  PLATFORM_FLAGS := $(filter -I%,$(TOOLKIT))
  # Linked statically, CUDA's own allocations would be redirected to managed memory too.
  SHARED_CUDART := -lcudart $(patsubst -L%,-Xlinker -rpath=%,$(filter-out %/stubs,$(filter -L%,$(TOOLKIT))))
  TARGET_LIBRARIES := $(filter -L%,$(TOOLKIT)) $(GPU_LIBRARIES) \
    $(if $(call uses,managed),$(SHARED_CUDART),-lcudart_static) -ldl -lrt

  $(DEVICE_OBJECTS): $(OBJ)/%.o: $(OBJ)/settings
	$(call announce,NVCC,$(source))
	$(plainly) $(NVCC) -std=c++$(standard) -arch=$(GPU_ARCH) --extended-lambda --expt-relaxed-constexpr \
	  $(addprefix -Xcompiler ,$(HOST_FLAGS)) $(KERNEL_FLAGS) $(preprocess) $(NVCCFLAGS) $(list_headers) -x cu
	$(keep_headers)
endif
