# DEVICE=cpu for CUDA and HIP: the host C++ compiler builds the kernels against the emulator.

EMULATOR := $(RUNTIME)/emulator
EMULATOR_FILES := $(sort $(wildcard $(EMULATOR)/*.* $(EMULATOR)/*/*.*))
EMULATOR_PLATFORM ?= $(TARGET)
EMULATOR_BUILD := $(call part,emulator,$(CXX) $(CXX_VERSION),$(EMULATOR_FILES))
EMULATOR_PREBUILT := 1
EMULATOR_ONCE := sh $(RULES)/once.sh

# One standard for all kernel files, so that one precompiled header serves them.
EMULATED_FLAGS := -std=gnu++$(if $(DEVICE_SOURCES),$(CXX_STANDARD),$(KERNEL_STANDARD)) $(HOST_FLAGS) $(CXXFLAGS)
EMULATOR_HEADER_FLAGS := $(filter -std=% -O% -fopenmp,$(EMULATED_FLAGS))
EMULATOR_HEADER_BUILD := $(EMULATOR_BUILD)/header$(subst =,,$(subst $() ,,$(EMULATOR_HEADER_FLAGS)))
include $(EMULATOR)/emulator.mk

PLATFORM_FLAGS := $(DIALECT_FLAGS) $(EMULATOR_CPPFLAGS)
TARGET_CFLAGS += $(EMULATOR_CFLAGS)
TARGET_FFLAGS += $(EMULATOR_FFLAGS)
TARGET_LIBRARIES += $(EMULATOR_LDLIBS)
TARGET_SETTINGS += CHECK
RUNTIME_HEADERS += $(sort $(wildcard $(EMULATOR)/*.h $(EMULATOR)/hip/*.h $(EMULATOR)/detail/*))
RUNTIME_OBJECTS := $(EMULATOR_OBJECTS)

$(DEVICE_OBJECTS): $(OBJ)/%.o: $(OBJ)/settings | $(EMULATOR_TOOLS)
	$(call announce,CXX,$(source))
	$(call emulator_compile,$(EMULATED_FLAGS) $(DIALECT_FLAGS) $(KERNEL_FLAGS) $(preprocess) $(list_headers),$(source),$@)
	$(keep_headers)
