# Where the runtime is compiled. Each part goes to a directory named for a checksum of its sources
# and of its command, so an object that exists is up to date, whichever tree made it.

CACHE := $(OBJ)/runtime
ifneq ($(ACC2CUDA_CACHE),)
  # Reached through a link, since make cannot hold a path with a space in it.
  CACHE := $(OBJ)/cache
  $(shell cache=$(call quote,$(ACC2CUDA_CACHE)) && mkdir -p $(OBJ) "$$cache" && rm -f $(CACHE) && \
    ln -s "$$(cd "$$cache" && pwd)" $(CACHE))
endif

# $(call part,NAME,COMMAND,FILES)
part = $(CACHE)/$1-$(shell { echo $(call quote,$2); cat $3 </dev/null; } | cksum | tr -c '0-9\n' -)
once = sh $(RULES)/once.sh $@
