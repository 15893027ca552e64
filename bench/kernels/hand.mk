# Builds one hand-written program for the emulator, with its profiler.
# Set SOURCE, PROGRAM, FLAGS and EMULATOR_BUILD.

CHECK := 1
include $(dir $(lastword $(MAKEFILE_LIST)))../../runtime-headers/emulator/emulator.mk

$(PROGRAM): $(SOURCE) $(EMULATOR_TOOLS) $(EMULATOR_OBJECTS)
	$(call emulator_compile,-std=c++17 -O2 $(FLAGS),$(SOURCE),$@.o)
	$(CXX) $@.o $(EMULATOR_OBJECTS) $(EMULATOR_LDLIBS) -o $@
