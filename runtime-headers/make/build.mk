# The rules behind acc2cuda.mk, which lists the tree's sources and then includes this file.
#
#   DEVICE=gpu|cpu       the GPU toolchain, or the emulator (for OpenMP, a host offload device)
#   GPU_ARCH=sm_90       the default is that of the GPU found, else sm_80 or gfx90a
#   CHECK=1              with DEVICE=cpu, check every memory access of the kernels
#   CPPFLAGS             added to the recorded -I and -D flags; a -D here replaces a recorded one
#   CC CXX FC NVCC HIPCC CFLAGS CXXFLAGS FFLAGS NVCCFLAGS HIPFLAGS LDFLAGS LDLIBS CXX_STANDARD
#   ACC2CUDA_CACHE=DIR   share the compiled runtime between trees, also between concurrent builds
#   NVTX=1               compile the runtime with NVTX ranges
#   V=1                  print the commands
#
# acc2cuda.mk names each source and program by a plain word, its id. The id is the path itself unless
# path.ID or name.ID gives one that make could not hold in a rule.

MAKEFLAGS += --no-builtin-rules
.SUFFIXES:
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all
.PHONY: all clean FORCE

DEVICE ?= gpu
ifeq ($(filter gpu cpu,$(DEVICE)),)
  $(error DEVICE is '$(DEVICE)': use DEVICE=gpu or DEVICE=cpu)
endif

RULES := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
RUNTIME := $(patsubst %/make,%,$(RULES))
OBJ := obj/acc2cuda-$(DEVICE)
LIBRARY := lib/libtranslated.a

# The characters that acc2cuda.mk cannot spell directly.
HASH := \#
COMMA := ,
OPEN := (
CLOSE := )

ifneq ($(V),1)
.SILENT:
endif
quote = '$(subst ','\'',$1)'
uses = $(filter $1,$(FEATURES))
objects = $(1:%=$(OBJ)/%.o)
macro = $(if $(filter -D$1 -D$1=% -U$1,$(CPPFLAGS)),,$2)
announce = @mkdir -p $(@D) && printf '%-8s %s\n' $1 $2

# In the recipe of $(OBJ)/ID.o: the source, its flags, and how the compiler lists its headers.
source = $(or $(path.$*),$*)
preprocess = $(SOURCE_FLAGS) $(flags.$*) $(CPPFLAGS) -I. $(RUNTIME_INCLUDES)
list_headers = -MMD -MP -MT $@ -MF $@.headers
# A list that make would misread, for a file name with a ; or a = in it, gives way to "always rebuild".
keep_headers = @if grep -Eq '[;=|%()*?[]|: *[^ ].*:|:[^ ]|\\[^ ]' $@.headers; \
  then echo '$@: FORCE' > $@.d; else mv $@.headers $@.d; fi

include $(RULES)/compilers.mk
include $(RULES)/cache.mk
include $(RULES)/$(TARGET).mk
include $(RULES)/runtime.mk

# Host code

$(call objects,$(C_SOURCES)): $(OBJ)/%.o: $(OBJ)/settings
	$(call announce,CC,$(source))
	$(CC) $(HOST_FLAGS) $(TARGET_CFLAGS) $(preprocess) $(CFLAGS) $(list_headers) -c -x c $(source) -o $@
	$(keep_headers)

$(call objects,$(CXX_SOURCES)): $(OBJ)/%.o: $(OBJ)/settings
	$(call announce,CXX,$(source))
	$(CXX) -std=gnu++$(CXX_STANDARD) $(HOST_FLAGS) $(TARGET_CFLAGS) $(preprocess) $(CXXFLAGS) \
	  $(list_headers) -c -x c++ $(source) -o $@
	$(keep_headers)

# needs.ID lists the sources whose modules ID uses. modules.ID lists module directories other than
# the common one, and private.ID is the one to which it writes, where module names clash.
module_directory = $(OBJ)/modules$(private.$*)
$(call objects,$(FORTRAN_SOURCES)): $(OBJ)/%.o: $(OBJ)/settings $(OBJ)/includes $(RUNTIME_MODULES)
	$(call announce,FC,$(source)) && mkdir -p $(OBJ)/modules $(module_directory)
	$(FC) $(FORTRAN_FLAGS) $(TARGET_FFLAGS) $(MODULE_FLAG) $(module_directory) \
	  $(modules.$*:%=-I$(OBJ)/modules%) -I$(OBJ)/modules $(RUNTIME_FFLAGS) $(preprocess) $(FFLAGS) \
	  $(form.$*) -c $(source) -o $@
$(foreach id,$(FORTRAN_SOURCES),$(eval \
  $(call objects,$(id)): $(if $(path.$(id)),FORCE,$(id)) $(call objects,$(needs.$(id)))))

# Stamps, rewritten only when their text changes. Fortran compilers share no way to list included
# files, so a change to any of them rebuilds all Fortran.
update_stamp = > $@.new; if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi
SETTINGS := CC CXX FC CPPFLAGS CFLAGS CXXFLAGS FFLAGS LDFLAGS LDLIBS CXX_STANDARD $(TARGET_SETTINGS)
$(OBJ)/settings: FORCE
	@mkdir -p $(@D); { printf '%s\n' $(foreach name,$(SETTINGS),$(call quote,$($(name)))) $(RUNTIME_OBJECTS); \
	  cat $(firstword $(MAKEFILE_LIST)); } $(update_stamp)
$(OBJ)/includes: FORCE
	@mkdir -p $(@D); find . -path ./obj -prune -o -type f \( -iname '*.*h' -o -iname '*.inc*' -o -iname '*.fi' \
	  -o -iname '*.cmn' -o -iname '*.com' \) -exec cksum {} + $(update_stamp)

# Programs. One links the objects of program.ID, and takes what else it needs from archives: first
# from those of nearest.ID, then from the rest. The repetition lets archives need each other.

archive_files = $(1:%=$(OBJ)/archive%.a)
define archive_rule
$1: $2
	@mkdir -p $$(@D); rm -f $$@
	$$(AR) qcs $$@ $$^
endef
$(foreach id,$(ARCHIVES),$(eval \
  $(call archive_rule,$(call archive_files,$(id)),$(call objects,$(archive.$(id))))))

ALL_SOURCES := $(C_SOURCES) $(CXX_SOURCES) $(DEVICE_SOURCES) $(KERNEL_SOURCES) $(FORTRAN_SOURCES)
$(eval $(call archive_rule,$(OBJ)/library.a,$(call objects,$(ALL_SOURCES)) $(RUNTIME_OBJECTS)))

linker = $(if $(FORTRAN_SOURCES),$(FC),$(CXX))
search_order = $(foreach id,$(nearest.$*),$(firstword $(nearest.$*)) $(id)) $(nearest.$*) \
  $(ARCHIVES) $(nearest.$*) $(ARCHIVES)
$(PROGRAMS:%=$(OBJ)/programs/%): $(OBJ)/programs/%: $(call archive_files,$(ARCHIVES)) $(RUNTIME_OBJECTS)
	$(call announce,LINK,$(program_file))
	$(linker) $(LDFLAGS) $(call objects,$(program.$*)) $(call archive_files,$(search_order)) \
	  $(RUNTIME_OBJECTS) $(LDLIBS) $(LIBRARIES) $(TARGET_LIBRARIES) $(HOST_LIBRARIES) -o $@
$(foreach id,$(PROGRAMS),$(eval $(OBJ)/programs/$(id): $(call objects,$(program.$(id)))))

# Both devices build into bin/ and lib/, so what is there is replaced whatever its age.
install = @mkdir -p $(@D); cmp -s $< $1 || { rm -f $1 && cp $< $1; }
program_file = $(or $(name.$*),bin/$*)
$(PROGRAMS:%=bin/%): bin/%: $(OBJ)/programs/% FORCE
	$(call install,$(program_file))
$(LIBRARY): $(OBJ)/library.a FORCE
	$(call install,$@)

all: $(or $(PROGRAMS:%=bin/%),$(LIBRARY))

clean:
	rm -rf obj/acc2cuda-gpu obj/acc2cuda-cpu
	rm -f $(LIBRARY) $(foreach id,$(PROGRAMS),$(or $(name.$(id)),bin/$(id)))

-include $(wildcard $(ALL_SOURCES:%=$(OBJ)/%.o.d))
