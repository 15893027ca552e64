# Compiles the runtime. The target's file gives the sources: RUNTIME_SOURCES for every tree and
# FORTRAN_RUNTIME for those with Fortran, the RUNTIME_HEADERS that they include, and RUNTIME_FLAGS.

RUNTIME_CC = $(CC) -O2 $(RUNTIME_FLAGS)
# Beside the emulator its speed matters less than the wait for the compiler.
RUNTIME_CXX = $(CXX) -std=c++17 $(if $(filter cpu,$(DEVICE)),-O1,-O2) $(RUNTIME_FLAGS)
RUNTIME_FC = $(FC) -O2 $(RUNTIME_FORTRAN_FLAGS)

define compile_part
$1/%.c.o:
	$$(call announce,CC,$$*.c)
	$$(once) $$(RUNTIME_CC) $2 -c $(RUNTIME)/$$*.c
$1/%.cpp.o:
	$$(call announce,CXX,$$*.cpp)
	$$(once) $$(RUNTIME_CXX) $2 -c $(RUNTIME)/$$*.cpp
endef
objects_in = $(2:$(RUNTIME)/%=$1/%.o)

ifneq ($(RUNTIME_SOURCES),)
  CORE := $(call part,runtime,$(RUNTIME_CC) $(RUNTIME_CXX) $(CXX_VERSION),$(RUNTIME_SOURCES) $(RUNTIME_HEADERS))
  RUNTIME_OBJECTS += $(call objects_in,$(CORE),$(RUNTIME_SOURCES))
  $(eval $(call compile_part,$(CORE)))
endif

ifneq ($(and $(FORTRAN_SOURCES),$(FORTRAN_RUNTIME)),)
  FORTRAN_FILES := $(sort $(wildcard $(FORTRAN_RUNTIME)/*.*))
  BINDINGS := $(call part,fortran,$(RUNTIME_CXX) $(RUNTIME_FC) $(CXX_VERSION) $(FC_VERSION),$(FORTRAN_FILES) $(RUNTIME_HEADERS))
  BINDING_MODULES := $(BINDINGS)/$(notdir $(FORTRAN_RUNTIME))
  RUNTIME_MODULES := $(call objects_in,$(BINDINGS),$(filter %.f90 %.F90,$(FORTRAN_FILES)))
  BINDING_SOURCES := $(filter-out $(RUNTIME_SOURCES),$(filter %.c %.cpp,$(FORTRAN_FILES)))
  RUNTIME_OBJECTS += $(RUNTIME_MODULES) $(call objects_in,$(BINDINGS),$(BINDING_SOURCES))
  RUNTIME_FFLAGS := -I$(BINDING_MODULES) -I$(FORTRAN_RUNTIME)

  # Array descriptors are laid out by the Fortran compiler, so ISO_Fortran_binding.h must be its own.
  descriptor_header.gcc = -idirafter $(shell $(FC) -print-file-name=include)
  descriptor_header.clang = -I$(shell dirname "$$(readlink -f "$$(command -v $(firstword $(FC)))")")/../include/flang
  $(eval $(call compile_part,$(BINDINGS),$$(descriptor_header.$(FC_FAMILY))))

  $(RUNTIME_MODULES): $(BINDINGS)/%.o:
	$(call announce,FC,$*)
	MODULE_FLAG=$(MODULE_FLAG) sh $(RULES)/once.sh $@ $(RUNTIME_FC) $(RUNTIME_FFLAGS) -c $(RUNTIME)/$*

  # A module may use those of earlier file names.
  $(foreach object,$(RUNTIME_MODULES),$(eval $(object): | $(earlier))$(eval earlier := $(object)))
endif
