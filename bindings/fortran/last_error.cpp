// Keeps the message of the module cweno's last failure, since Fortran has no variable that each
// thread owns. The module refuses some calls itself, so the C API's message is not enough.
#include <cstdio>

namespace {

thread_local char message[512] = "";

}  // namespace

extern "C" void cweno_fortran_keep_error(const char* text) {
  std::snprintf(message, sizeof message, "%s", text);
}

extern "C" const char* cweno_fortran_kept_error() {
  return message;
}
