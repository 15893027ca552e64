// The C side of the module acc2cuda: it turns descriptors into the runtime's items and into the
// arrays that launchers take.
#include "../launch_support.h"
#include "array.h"
#include "descriptor.h"
#include <algorithm>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

extern "C" int acc2cuda_fortran_compiler(void);

using namespace acc2cuda::fortran;

struct acc2cuda_buffer {
  char *device, *host;
  const char *name;
  size_t bytes;
};

struct acc2cuda_bits {
  int64_t words[2];
};

namespace {

// A C string that lasts for the rest of the program, as the runtime needs of names and sites.
const char *interned(Descriptor text) {
  static auto &mutex = *new std::mutex;
  static auto &known = *new std::unordered_map<std::string_view, const char *>;
  std::string_view wanted(address_of(text), text->elem_len);
  std::lock_guard<std::mutex> lock(mutex);
  if (auto found = known.find(wanted); found != known.end())
    return found->second;
  const std::string &copy = *new std::string(wanted);
  return known[copy] = copy.c_str();
}

[[noreturn]] void fail(const char *name, const char *problem, const char *site) {
  acc2cuda_fail(site, ("'" + std::string(name) + "' " + problem).c_str());
}

void check_rank(Descriptor x, const char *name, const char *site) {
  if (x->rank > ACC2CUDA_MAX_RANK)
    fail(name, "has more than 7 dimensions", site);
}

void require_extent(Descriptor x, const char *name, const char *site) {
  if (is_assumed_size(x))
    fail(name, "is an assumed-size array, so the clause must give its last upper bound", site);
}

acc2cuda_item item_of(Descriptor x, Descriptor whole, const char *name, const char *site) {
  acc2cuda_item item{name, address_of(x), nullptr, 0, 0, {}};
  if (!item.base)
    return item;
  check_rank(x, name, site);
  require_extent(x, name, site);
  item.element_size = x->elem_len;
  // One more dimension leads from the whole array's first element to the section's.
  if (address_of(whole) && x->rank < ACC2CUDA_MAX_RANK) {
    item.base = address_of(whole);
    item.dimensions[item.rank++] = {address_of(x) - address_of(whole), 1, 1, 0};
  }
  for (int d = x->rank; d-- > 0;)
    item.dimensions[item.rank++] = {0, x->dim[d].extent, x->dim[d].sm, 0};
  return item;
}

// Of the compiler's own descriptor for a component, which starts with the address of its target.
struct Layout {
  size_t bytes, rank_at;
};

Layout layout_for(int rank) {
  switch (acc2cuda_fortran_compiler()) {
  case 1:
    return rank > 0 ? Layout{size_t(40 + 24 * rank), 28} : Layout{sizeof(void *), 0};
  case 2:
    return {size_t(24 + 24 * rank), 20};
  default:
    return {sizeof(void *), 0};
  }
}

// Fortran has no way to take a component's own address, so it is found by what it points to.
template <class Visit>
void each_pointer_to(Descriptor target, Descriptor parent, const char *name, Visit visit) {
  if (!address_of(target) || !address_of(parent))
    return;
  Layout layout = layout_for(target->rank);
  char *end = address_of(parent) + bytes_of(parent);
  for (char *at = address_of(parent); at + layout.bytes <= end; at += sizeof(void *))
    if (load<char *>(at) == address_of(target) &&
        (layout.rank_at == 0 || at[layout.rank_at] == target->rank))
      visit(acc2cuda_object(name, at, layout.bytes));
}

int action_of(int flags) { return flags & 7; }

bool only_looks_up(int flags) {
  return action_of(flags) == ACC2CUDA_PRESENT || action_of(flags) == ACC2CUDA_NO_CREATE ||
         (flags & ACC2CUDA_IMPLICIT);
}

acc2cuda_array array_at(char *data, Descriptor x, const int *lower) {
  acc2cuda_array array{data, 0, {1, 1, 1, 1, 1, 1, 1}, {}, {}};
  if (!address_of(x))
    return array;
  check_rank(x, "an array of a region", nullptr);
  array.element_size = x->elem_len;
  for (int d = 0; d < x->rank; ++d) {
    array.lower[d] = lower ? lower[d] : 1;
    array.extent[d] = std::max<ptrdiff_t>(x->dim[d].extent, is_assumed_size(x) ? -1 : 0);
    array.stride[d] = x->dim[d].sm;
  }
  return array;
}

char *moved(void *device, const void *from, const void *to) {
  return static_cast<char *>(device) +
         (reinterpret_cast<intptr_t>(to) - reinterpret_cast<intptr_t>(from));
}

char *device_address(Descriptor x, const char *name) {
  if (!address_of(x) || is_assumed_size(x))
    return static_cast<char *>(acc2cuda_device(address_of(x), name));
  Hull hull = hull_of(x);
  return moved(acc2cuda_device_range(hull.begin, hull.bytes, name), hull.begin, address_of(x));
}

char *address_in(const acc2cuda_buffer *buffer, const void *host) {
  return host ? moved(buffer->device, buffer->host, host) : nullptr;
}

acc2cuda_stream_t labelled(const acc2cuda_buffer *buffer, Descriptor site, Descriptor queue) {
  acc2cuda_stream_t stream = acc2cuda_stream(queue_of(queue));
  acc2cuda_label(buffer->name, interned(site));
  return stream;
}

void copy(void *to, const void *from, size_t bytes, int kind, acc2cuda_stream_t stream) {
  if (stream)
    acc2cuda_checked_memcpy_async(to, from, bytes, kind, stream);
  else
    acc2cuda_checked_memcpy(to, from, bytes, kind);
}

// Copies the elements of dimensions 0 to `d` at `to`, from `distance` bytes further on.
void scatter(Descriptor x, int d, char *to, ptrdiff_t distance) {
  if (d < 0)
    std::memcpy(to, to + distance, x->elem_len);
  for (ptrdiff_t index = 0; d >= 0 && index < x->dim[d].extent; ++index)
    scatter(x, d - 1, to + index * x->dim[d].sm, distance);
}

} // namespace

extern "C" {

void acc2cuda_f_begin(Descriptor site, Descriptor queue) {
  acc2cuda_begin(interned(site), queue_of(queue));
}

void acc2cuda_f_map(int flags, Descriptor x, Descriptor name, Descriptor whole, Descriptor parent) {
  // With no extent to map, it is the launch that finds it or fails.
  if (is_assumed_size(x) && only_looks_up(flags))
    return;
  acc2cuda_item item = item_of(x, whole, interned(name), nullptr);
  each_pointer_to(whole ? whole : x, parent, item.name, [&](acc2cuda_item pointer) {
    // Attaching in full also uploads the bounds, which data that is present already has.
    if (only_looks_up(flags))
      item.pointer = pointer.base;
    else
      acc2cuda_map(ACC2CUDA_ATTACH, pointer);
  });
  if (action_of(flags) != ACC2CUDA_ATTACH)
    acc2cuda_map(flags, item);
}

void acc2cuda_f_enter(int flags, Descriptor x, Descriptor name, Descriptor site, Descriptor queue,
                      Descriptor whole, Descriptor parent) {
  const char *at = interned(site), *label = interned(name);
  if (action_of(flags) != ACC2CUDA_ATTACH)
    acc2cuda_enter(flags, item_of(x, whole, label, at), at, queue_of(queue));
  each_pointer_to(whole ? whole : x, parent, label, [&](acc2cuda_item pointer) {
    acc2cuda_enter(ACC2CUDA_ATTACH, pointer, at, queue_of(queue));
  });
}

void acc2cuda_f_exit(int flags, Descriptor x, Descriptor name, Descriptor site, Descriptor queue,
                     Descriptor whole, Descriptor parent) {
  const char *at = interned(site), *label = interned(name);
  each_pointer_to(whole ? whole : x, parent, label, [&](acc2cuda_item pointer) {
    acc2cuda_exit(ACC2CUDA_DETACH | (flags & ACC2CUDA_FINALIZE), pointer, at, queue_of(queue));
  });
  if (action_of(flags) != ACC2CUDA_DETACH)
    acc2cuda_exit(flags, item_of(x, whole, label, at), at, queue_of(queue));
}

void acc2cuda_f_update(int flags, Descriptor x, Descriptor name, Descriptor site,
                       Descriptor queue) {
  const char *at = interned(site);
  acc2cuda_update(flags, item_of(x, nullptr, interned(name), at), at, queue_of(queue));
}

void acc2cuda_f_declare(int flags, Descriptor x, Descriptor name, Descriptor site) {
  const char *at = interned(site);
  acc2cuda_declare(flags, item_of(x, nullptr, interned(name), at), at);
}

void acc2cuda_f_wait(Descriptor site, Descriptor on, Descriptor queue, Descriptor device) {
  const char *at = interned(site);
  int number = static_cast<int>(integer_of(device));
  if (on && device)
    acc2cuda_wait_device(number, queue_of(on), at, queue_of(queue));
  else if (on)
    acc2cuda_wait(queue_of(on), at, queue_of(queue));
  else if (device)
    acc2cuda_wait_all_device(number, at, queue_of(queue));
  else
    acc2cuda_wait_all(at, queue_of(queue));
}

void acc2cuda_f_synchronize(Descriptor site) {
  acc2cuda_label(nullptr, interned(site));
  acc2cuda_checked_stream_synchronize(nullptr);
}

void *acc2cuda_f_use_device(Descriptor x, Descriptor name, Descriptor site, Descriptor condition,
                            Descriptor if_present, const acc2cuda_buffer *buffer) {
  const char *at = interned(site), *label = interned(name);
  Hull hull = hull_of(x);
  if (hull.begin != address_of(x) || has_gaps(x))
    fail(label, "is not contiguous, so host_data cannot give its device address", at);
  if (!hull.begin || !integer_of(condition, 1))
    return hull.begin;
  if (buffer)
    return address_in(buffer, hull.begin);
  bool lenient = integer_of(if_present);
  return is_assumed_size(x) ? acc2cuda_use_device(hull.begin, lenient, label, at)
                            : acc2cuda_use_device_range(hull.begin, hull.bytes, lenient, label, at);
}

void acc2cuda_f_malloc(acc2cuda_buffer *buffer, Descriptor x, Descriptor name, Descriptor site,
                       Descriptor queue) {
  Hull hull = hull_of(x);
  *buffer = {nullptr, hull.begin, interned(name), hull.bytes};
  require_extent(x, buffer->name, interned(site));
  acc2cuda_checked_malloc_async(&buffer->device, hull.bytes, labelled(buffer, site, queue));
}

void acc2cuda_f_memcpy_to_device(const acc2cuda_buffer *buffer, Descriptor x, Descriptor site,
                                 Descriptor queue) {
  Hull hull = hull_of(x);
  copy(address_in(buffer, hull.begin), hull.begin, hull.bytes, ACC2CUDA_API(MemcpyHostToDevice),
       labelled(buffer, site, queue));
}

// What lies in the gaps of a strided array is not its own, and stays as it is.
void acc2cuda_f_memcpy_to_host(Descriptor x, const acc2cuda_buffer *buffer, Descriptor site,
                               Descriptor queue) {
  Hull hull = hull_of(x);
  std::vector<char> staged(has_gaps(x) ? hull.bytes : 0);
  char *to = staged.empty() ? hull.begin : staged.data();
  copy(to, address_in(buffer, hull.begin), hull.bytes, ACC2CUDA_API(MemcpyDeviceToHost),
       labelled(buffer, site, queue));
  if (staged.empty())
    return;
  acc2cuda_checked_stream_synchronize(labelled(buffer, site, queue));
  scatter(x, x->rank - 1, address_of(x), to - hull.begin);
}

void acc2cuda_f_memset(const acc2cuda_buffer *buffer, Descriptor site, Descriptor queue) {
  acc2cuda_checked_memset_async(buffer->device, 0, buffer->bytes, labelled(buffer, site, queue));
}

void acc2cuda_f_free(const acc2cuda_buffer *buffer, Descriptor site, Descriptor queue) {
  acc2cuda_checked_free_async(buffer->device, labelled(buffer, site, queue));
}

acc2cuda_array acc2cuda_f_device(Descriptor x, Descriptor name, const int *lower) {
  return array_at(device_address(x, interned(name)), x, lower);
}

acc2cuda_array acc2cuda_f_host(Descriptor x, const int *lower) {
  return array_at(address_of(x), x, lower);
}

acc2cuda_array acc2cuda_f_in(const acc2cuda_buffer *buffer, Descriptor x, const int *lower) {
#ifdef ACC2CUDA_EMULATOR
  // The checker then numbers elements from the array's start, not from the section's.
  if (address_of(x) && buffer->device && x->elem_len > 0)
    acc2cuda_emulator_elements(buffer->device, x->elem_len,
                               (buffer->host - address_of(x)) / ptrdiff_t(x->elem_len));
#endif
  return array_at(address_in(buffer, address_of(x)), x, lower);
}

void *acc2cuda_f_device_address(Descriptor x, Descriptor name) {
  return device_address(x, interned(name));
}

void *acc2cuda_f_host_address(Descriptor x) { return address_of(x); }

void *acc2cuda_f_address_in(const acc2cuda_buffer *buffer, Descriptor x) {
  return address_in(buffer, address_of(x));
}

acc2cuda_stream_t acc2cuda_f_stream(Descriptor queue) { return acc2cuda_stream(queue_of(queue)); }

int acc2cuda_f_int(Descriptor x) { return static_cast<int>(integer_of(x)); }

int64_t acc2cuda_f_long(Descriptor x) { return integer_of(x); }

acc2cuda_bits acc2cuda_f_value(Descriptor x) {
  acc2cuda_bits bits{};
  if (address_of(x))
    std::memcpy(&bits, address_of(x), std::min(sizeof bits, x->elem_len));
  return bits;
}

int64_t acc2cuda_f_size(Descriptor x) { return static_cast<int64_t>(bytes_of(x)); }

void acc2cuda_f_fail_strided(void) {
  acc2cuda_fail(nullptr, "an array of objects that are polymorphic or have type-bound procedures "
                         "must be contiguous to go to the device");
}

} // extern "C"
