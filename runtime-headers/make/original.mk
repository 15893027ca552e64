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
