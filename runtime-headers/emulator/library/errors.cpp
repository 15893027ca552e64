// The names and descriptions of error codes.
#include "devices.h"

namespace acc2cuda_emulator {

struct ErrorText {
  cudaError_t code;
  const char *cuda_name, *hip_name, *description;
};

#define ERROR_TEXT(name, description) {cuda##name, "cuda" #name, "hip" #name, description}
static const ErrorText error_texts[] = {
    ERROR_TEXT(ErrorUnknown, "unknown error"),
    ERROR_TEXT(Success, "no error"),
    ERROR_TEXT(ErrorInvalidValue, "invalid argument"),
    ERROR_TEXT(ErrorMemoryAllocation, "out of memory"),
    ERROR_TEXT(ErrorInvalidConfiguration, "invalid launch configuration"),
    ERROR_TEXT(ErrorInvalidPitchValue, "invalid pitch"),
    ERROR_TEXT(ErrorInvalidSymbol, "invalid device symbol"),
    ERROR_TEXT(ErrorInvalidMemcpyDirection, "invalid direction of copy"),
    ERROR_TEXT(ErrorNoDevice, "no device"),
    ERROR_TEXT(ErrorInvalidDevice, "invalid device number"),
    ERROR_TEXT(ErrorInvalidResourceHandle, "invalid stream or event"),
    ERROR_TEXT(ErrorNotReady, "device not ready"),
    ERROR_TEXT(ErrorIllegalAddress, "a kernel accessed an illegal address"),
    ERROR_TEXT(ErrorPeerAccessAlreadyEnabled, "peer access is already enabled"),
    ERROR_TEXT(ErrorAssert, "an assertion failed in a kernel"),
    ERROR_TEXT(ErrorHostMemoryAlreadyRegistered, "the host memory is already registered"),
    ERROR_TEXT(ErrorHostMemoryNotRegistered, "the host memory is not registered"),
    ERROR_TEXT(ErrorLaunchFailure, "a kernel failed")};
#undef ERROR_TEXT

static const ErrorText &error_text(cudaError_t code) {
  for (const ErrorText &text : error_texts)
    if (text.code == code)
      return text;
  return error_texts[0];
}

} // namespace acc2cuda_emulator

using namespace acc2cuda_emulator;

const char *cudaGetErrorString(cudaError_t error) { return error_text(error).description; }

const char *cudaGetErrorName(cudaError_t error) {
  return settings().hip ? error_text(error).hip_name : error_text(error).cuda_name;
}
