# Builds one of programs/*.cu into the current directory.
TESTS := $(dir $(lastword $(MAKEFILE_LIST)))
include $(TESTS)../../runtime-headers/emulator/emulator.mk

%: $(TESTS)programs/%.cu $(EMULATOR_TOOLS) $(EMULATOR_OBJECTS)
	$(call emulator_compile,-std=c++17 -O2,$<,$@.o)
	$(CXX) $@.o $(EMULATOR_OBJECTS) $(EMULATOR_LDLIBS) -o $@
