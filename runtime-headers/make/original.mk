# The OpenACC original, on the host, as `acc2cuda verify` builds it for reference. OPENACC=0 ignores
# the directives.

openacc.gcc := -fopenacc -foffload=disable
openacc.nvhpc := -acc=host
# Calls of the API still need a library, and the code that guards them stays on, as in the translation.
serial.gcc := -D_OPENACC=201711 -lgomp
openacc_for = $(if $(filter 0,$(OPENACC)),$(serial.$1),$(openacc.$1))

TARGET_SETTINGS := OPENACC
TARGET_CFLAGS := $(call openacc_for,$(CXX_FAMILY))
TARGET_FFLAGS := $(call openacc_for,$(FC_FAMILY))
TARGET_LIBRARIES := $(call openacc_for,$(LINKER_FAMILY))

# Hand-written CUDA or HIP beside the directives runs on the emulator.
ifneq ($(DEVICE_SOURCES)$(call uses,cuda-api hip-api),)
  DEVICE_OBJECTS := $(call objects,$(DEVICE_SOURCES))
  KERNEL_STANDARD := $(CXX_STANDARD)
  EMULATOR_PLATFORM := $(if $(filter %.hip,$(DEVICE_SOURCES))$(call uses,hip-api),hip,cuda)
  include $(RULES)/emulator.mk
  TARGET_CFLAGS += $(PLATFORM_FLAGS)
  KERNEL_FLAGS := $(filter-out -l%,$(call openacc_for,$(CXX_FAMILY)))
endif
