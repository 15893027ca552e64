# Builds CUDA or HIP sources against the CPU emulator.
#
# Set before including it:
#   EMULATOR_PLATFORM     cuda or hip
#   EMULATOR_BUILD        where the emulator itself is built; programs may share it
#   EMULATOR_PREBUILT=1   what is there is up to date, whatever its age
#   EMULATOR_ONCE         a command that takes a shared file and the command that compiles it
#   EMULATOR_HEADER_FLAGS the -std and -O of kernel files, for the precompiled header
#   EMULATOR_HEADER_BUILD where that goes
#   CHECK=1               add the checker and the profiler
#
# It gives:
#   $(EMULATOR_CPPFLAGS)  for every C and C++ file
#   $(EMULATOR_CFLAGS), $(EMULATOR_CXXFLAGS), $(EMULATOR_FFLAGS)
#                         for compiling host files, and never for linking
#   $(call emulator_compile,FLAGS,SOURCE,OBJECT)
#                         the recipe for a kernel file, which needs $(EMULATOR_TOOLS)
#   $(EMULATOR_OBJECTS) $(EMULATOR_LDLIBS)
#                         for linking

EMULATOR_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
EMULATOR_PLATFORM ?= cuda
EMULATOR_BUILD ?= build/emulator
EMULATOR_HEADER_BUILD ?= $(EMULATOR_BUILD)
EMULATOR_HEADER_FLAGS ?= -std=c++17 -O2

emulator_family = $(shell $(1) --version 2>/dev/null | \
  sed -n -e '/[cf]lang/{s/.*/llvm/p;q;}' -e '/Free Software Foundation/{s/.*/gnu/p;q;}')
emulator_cxx := $(call emulator_family,$(CXX))

# The checker is called through the thread sanitizer's instrumentation, without its library.
emulator_watch_gnu = -fsanitize=thread -g1 -fno-hoist-adjacent-loads \
  --param=tsan-distinguish-volatile=1 --param=tsan-instrument-func-entry-exit=0
emulator_watch_llvm = -fsanitize=thread -g1 -gdwarf-4 -fno-vectorize -fno-slp-vectorize \
  -Qunused-arguments -mllvm -tsan-distinguish-volatile \
  -mllvm -tsan-instrument-func-entry-exit=0 -mllvm -tsan-instrument-read-before-write

EMULATOR_CPPFLAGS = -I$(EMULATOR_DIR) -DACC2CUDA_EMULATOR
EMULATOR_REWRITER = $(EMULATOR_BUILD)/rewriter
EMULATOR_OBJECTS = $(EMULATOR_BUILD)/library.o
EMULATOR_LDLIBS = -pthread -ldl -lm

emulator_header_cuda = cuda_runtime.h
emulator_header_hip = hip/hip_runtime.h
emulator_header = $(emulator_header_$(EMULATOR_PLATFORM))
emulator_macros_cuda = -D__CUDACC__
emulator_macros_hip = -D__HIPCC__ -D__HIP_PLATFORM_AMD__
emulator_macros = $(emulator_macros_$(EMULATOR_PLATFORM))

ifeq ($(CHECK),1)
ifeq ($(emulator_cxx),)
$(error the checker needs GCC or Clang, and '$(CXX)' is neither: set CXX, or leave out CHECK=1)
endif
EMULATOR_CXXFLAGS := $(emulator_watch_$(emulator_cxx))
EMULATOR_CFLAGS := $(emulator_watch_$(call emulator_family,$(CC)))
EMULATOR_FFLAGS := $(if $(filter gnu,$(call emulator_family,$(FC))),$(emulator_watch_gnu))
EMULATOR_OBJECTS += $(EMULATOR_BUILD)/checker.o
emulator_macros += -DACC2CUDA_EMULATOR_CHECK
endif

# Parsing <math.h> is most of the work for a small kernel file, so GCC gets the header precompiled.
# It falls back to the text by itself when a file's flags differ from EMULATOR_HEADER_FLAGS.
emulator_precompiled = $(EMULATOR_HEADER_BUILD)/$(EMULATOR_PLATFORM)$(if $(EMULATOR_CXXFLAGS),-checked).h
EMULATOR_TOOLS = $(EMULATOR_REWRITER)
ifeq ($(emulator_cxx),gnu)
EMULATOR_TOOLS += $(emulator_precompiled).gch
emulator_preprocess = -fpch-preprocess -include $(emulator_precompiled)
else
emulator_preprocess = -include $(emulator_header)
emulator_quiet = -Qunused-arguments
endif

define emulator_compile
$(CXX) -E -x c++ $(emulator_preprocess) $(EMULATOR_CPPFLAGS) $(emulator_macros) $(emulator_quiet) \
  $(EMULATOR_CXXFLAGS) $(1) $(2) -o $(3).ii
$(EMULATOR_REWRITER) $(3).ii
$(CXX) -c $(EMULATOR_CXXFLAGS) $(emulator_quiet) -fstack-clash-protection $(1) \
  -Wno-unknown-pragmas $(3).ii -o $(3)
@rm -f $(3).ii
endef

emulator_default_goal := $(.DEFAULT_GOAL)
emulator_sources = $(if $(EMULATOR_PREBUILT),,$(wildcard $(addprefix $(EMULATOR_DIR)/,$(1))))

# Several builds may share EMULATOR_BUILD at once, so each file appears whole.
emulator_make = $(if $(EMULATOR_ONCE),$(EMULATOR_ONCE) $@ $(1),$(1) -o $@.$$$$ && mv -f $@.$$$$ $@)

.PHONY: emulator
emulator: $(EMULATOR_TOOLS) $(EMULATOR_OBJECTS)

$(EMULATOR_REWRITER): $(call emulator_sources,rewriter/*)
	@mkdir -p $(@D)
	$(call emulator_make,$(CXX) -std=c++17 -Og $(EMULATOR_DIR)/rewriter/main.cpp)

$(emulator_precompiled).gch: $(call emulator_sources,*.h hip/* detail/*)
	@mkdir -p $(@D)
	echo '#include <$(emulator_header)>' > $@.$$$$.h && mv -f $@.$$$$.h $(emulator_precompiled)
	$(call emulator_make,$(CXX) $(EMULATOR_HEADER_FLAGS) $(EMULATOR_CPPFLAGS) $(emulator_macros) \
	  $(EMULATOR_CXXFLAGS) -x c++-header $(emulator_precompiled))

# A folder is compiled as one unit, which is several times quicker than file by file.
$(EMULATOR_BUILD)/library.o $(EMULATOR_BUILD)/checker.o: $(EMULATOR_BUILD)/%.o: \
    $(call emulator_sources,*.h detail/* library/* checker/*)
	@mkdir -p $(@D)
	printf '#include "%s"\n' $(EMULATOR_DIR)/$*/*.cpp | \
	  $(call emulator_make,$(CXX) -std=c++17 -O2 -pthread $(EMULATOR_LIBRARY_FLAGS) -c -x c++ -)

.DEFAULT_GOAL := $(emulator_default_goal)
