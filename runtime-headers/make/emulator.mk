# DEVICE=cpu for CUDA and HIP: the host C++ compiler builds the kernels against the emulator. Launches
# are rewritten after preprocessing, which reaches those in headers and macros too.

EMULATOR := $(RUNTIME)/emulator
include $(EMULATOR)/flags.mk

checking := $(filter 1,$(CHECK))
PLATFORM_FLAGS := $(DIALECT_FLAGS) -DACC2CUDA_EMULATOR -I$(EMULATOR)
TARGET_CFLAGS += $(if $(checking),$(EMULATOR_HOST_CHECK_FLAGS))
TARGET_FFLAGS += $(if $(checking),$(EMULATOR_HOST_CHECK_FLAGS))
TARGET_LIBRARIES := $(EMULATOR_LDLIBS)
TARGET_SETTINGS := CHECK

EMULATOR_HEADERS := $(sort $(wildcard $(EMULATOR)/*.h* $(EMULATOR)/*/*.h* $(EMULATOR)/*.cuh $(EMULATOR)/*.inc))
EMULATOR_SOURCES := $(sort $(wildcard $(EMULATOR)/*.cpp))
EMULATOR_CXX := $(CXX) -std=c++17 -O2 $(PLATFORM_FLAGS)
EMULATOR_PART := $(call part,emulator,$(EMULATOR_CXX) $(CXX_VERSION),$(EMULATOR_SOURCES) $(EMULATOR_HEADERS))
RUNTIME_HEADERS += $(EMULATOR_HEADERS)
RUNTIME_OBJECTS := $(EMULATOR_SOURCES:$(EMULATOR)/%=$(EMULATOR_PART)/%.o)

$(EMULATOR_PART)/%.cpp.o:
	$(call announce,CXX,emulator/$*.cpp)
	$(once) $(EMULATOR_CXX) -c $(EMULATOR)/$*.cpp

EMULATE = $(CXX) $(HOST_FLAGS) $(EMULATOR_FLAGS) $(if $(checking),$(EMULATOR_CHECK_FLAGS)) $(CXXFLAGS)

# With a cache to keep it in, the platform's header is precompiled, once for each C++ standard.
ifneq ($(and $(ACC2CUDA_CACHE),$(filter gcc,$(CXX_FAMILY))),)
  PRECOMPILED := $(call part,header,$(EMULATE) $(PLATFORM_FLAGS) $(CXX_VERSION),$(EMULATOR_HEADERS))
  use_precompiled = -fpch-preprocess -I$(PRECOMPILED)/$(standard)
  $(call objects,$(KERNEL_SOURCES)): | $(PRECOMPILED)/$(KERNEL_STANDARD)/$(PLATFORM_HEADER).gch
  $(call objects,$(DEVICE_SOURCES)): | $(PRECOMPILED)/$(CXX_STANDARD)/$(PLATFORM_HEADER).gch
  $(PRECOMPILED)/%/$(PLATFORM_HEADER).gch:
	$(call announce,CXX,$(PLATFORM_HEADER))
	$(once) $(EMULATE) -std=gnu++$* $(PLATFORM_FLAGS) -x c++-header $(EMULATOR)/$(PLATFORM_HEADER)
endif

$(DEVICE_OBJECTS): $(OBJ)/%.o: $(OBJ)/settings
	$(call announce,CXX,$(source))
	$(Q)$(EMULATE) -std=gnu++$(standard) $(use_precompiled) $(PLATFORM_FLAGS) $(preprocess) \
	  -include $(PLATFORM_HEADER) $(list_headers) -E -x c++ $(source) -o $@.expanded
	$(Q)LC_ALL=C awk -f $(EMULATOR)/launches.awk $@.expanded > $@.ii
	$(Q)$(EMULATE) -std=gnu++$(standard) -c $@.ii -o $@ && rm $@.expanded $@.ii
	$(keep_headers)
