/* Many programs include the driver API's header and use only the runtime. */
#include "cuda_runtime.h"
