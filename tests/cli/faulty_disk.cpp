// Preloaded by cluster_test.py: a file system that reports a lost write only at the call that
// FAILING_CALL names, as NFS does past a quota.
#include <dlfcn.h>
#include <fcntl.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace {

int call(const char* name, int descriptor) {
  const char* failing = std::getenv("FAILING_CALL");
  const bool fails = failing != nullptr && std::strcmp(failing, name) == 0 &&
                     (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
  const int result = reinterpret_cast<int (*)(int)>(dlsym(RTLD_NEXT, name))(descriptor);
  if (!fails) return result;
  errno = EDQUOT;
  return -1;
}

}  // namespace

extern "C" int close(int descriptor) { return call("close", descriptor); }
extern "C" int fsync(int descriptor) { return call("fsync", descriptor); }
