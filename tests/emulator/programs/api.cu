// The rules of memory, streams, events and devices.
#include "cases.h"
#include <initializer_list>
#include <pthread.h>

constexpr int poison = 0x5a5a5a5a;

__global__ void store(int *out, int value) { *out = value; }
__global__ void add(int *out, const int *in) { *out += *in; }

static int *managed() {
  int *data;
  OK(cudaMallocManaged(&data, sizeof *data));
  *data = 0;
  return data;
}

static cudaStream_t new_stream(unsigned flags = cudaStreamDefault) {
  cudaStream_t stream;
  OK(cudaStreamCreateWithFlags(&stream, flags));
  return stream;
}

CASE(memory_starts_poisoned_and_is_accounted) {
  size_t before, during, after, total;
  OK(cudaMemGetInfo(&before, &total));
  int *data = fresh<int>("data", 1024);
  OK(cudaMemGetInfo(&during, &total));
  EXPECT(fetch(data + 1023) == poison && size_t(data) % 256 == 0);
  OK(cudaFree(data));
  OK(cudaMemGetInfo(&after, &total));
  EXPECT(before - during == 4096 && after == before);
  EXPECT(cudaFree(data) == cudaErrorInvalidValue);
  EXPECT(cudaMalloc(&data, total + 1) == cudaErrorMemoryAllocation);
}

CASE(copies_check_their_pointers) {
  int host[4] = {}, *data = fresh<int>("data", 2);
  EXPECT(cudaMemcpy(host, host + 2, 4, cudaMemcpyHostToDevice) == cudaErrorInvalidValue);
  EXPECT(cudaMemcpy(data, host, 4, cudaMemcpyDeviceToHost) == cudaErrorInvalidValue);
  EXPECT(cudaMemcpy(data + 1, host, 8, cudaMemcpyHostToDevice) == cudaErrorInvalidValue);
  EXPECT(cudaMemset(host, 0, 4) == cudaErrorInvalidValue);
  OK(cudaMemcpy(data, host, 8, cudaMemcpyDefault));
  cudaPointerAttributes attributes;
  OK(cudaPointerGetAttributes(&attributes, data + 1));
  EXPECT(attributes.type == cudaMemoryTypeDevice);
  OK(cudaPointerGetAttributes(&attributes, host));
  EXPECT(attributes.type == cudaMemoryTypeUnregistered && !attributes.devicePointer);
}

CASE(pitched_copies) {
  int host[3][3] = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, *data = zeroed<int>("data", 6);
  OK(cudaMemcpy2DAsync(data, 8, &host[0][1], 12, 4, 3, cudaMemcpyHostToDevice));
  EXPECT(fetch(data + 2) == 5 && fetch(data + 3) == 0 && fetch(data + 4) == 8);
}

CASE(work_waits_for_a_wait) {
  int *flag = managed();
  store<<<1, 1>>>(flag, 1);
  EXPECT(*flag == 0);
  OK(cudaStreamSynchronize(nullptr));
  EXPECT(*flag == 1);
}

CASE(the_null_stream_takes_turns_with_blocking_streams_only) {
  int *blocking = managed(), *free_running = managed(), *sum = managed();
  const cudaStream_t first = new_stream(), second = new_stream(cudaStreamNonBlocking);
  store<<<1, 1, 0, first>>>(blocking, 1);
  store<<<1, 1, 0, second>>>(free_running, 1);
  add<<<1, 1>>>(sum, blocking);
  add<<<1, 1, 0, first>>>(sum, sum);
  OK(cudaStreamSynchronize(first));
  EXPECT(*sum == 2 && *free_running == 0);
}

CASE(streams_are_ordered_by_events_alone) {
  const cudaStream_t producer = new_stream(), consumer = new_stream();
  cudaEvent_t ready;
  OK(cudaEventCreate(&ready));
  for (const int waits : {0, 1}) {
    int *value = managed(), *sum = managed();
    store<<<1, 1, 0, producer>>>(value, 5);
    OK(cudaEventRecord(ready, producer));
    if (waits)
      OK(cudaStreamWaitEvent(consumer, ready));
    add<<<1, 1, 0, consumer>>>(sum, value);
    OK(cudaDeviceSynchronize());
    EXPECT(*sum == 5 * waits);
  }
}

CASE(pageable_sources_are_staged_and_pinned_ones_are_not) {
  const cudaStream_t stream = new_stream();
  int pageable = 1, *pinned, *data = fresh<int>("data", 2);
  OK(cudaMallocHost(&pinned, sizeof *pinned));
  *pinned = 1;
  OK(cudaMemcpyAsync(data, &pageable, 4, cudaMemcpyHostToDevice, stream));
  OK(cudaMemcpyAsync(data + 1, pinned, 4, cudaMemcpyHostToDevice, stream));
  pageable = *pinned = 2;
  EXPECT(fetch(data) == 1 && fetch(data + 1) == 2);
}

CASE(a_round_trip_in_one_stream_keeps_its_order) {
  const cudaStream_t stream = new_stream();
  int host = 0, *data = fresh<int>("data", 2);
  store<<<1, 1, 0, stream>>>(data, 3);
  OK(cudaMemcpyAsync(&host, data, 4, cudaMemcpyDeviceToHost, stream));
  EXPECT(host == 0);
  OK(cudaMemcpyAsync(data + 1, &host, 4, cudaMemcpyHostToDevice, stream));
  EXPECT(fetch(data + 1) == 3);
}

CASE(polling_makes_progress) {
  const cudaStream_t stream = new_stream();
  int *flag = managed();
  cudaEvent_t start, end;
  OK(cudaEventCreate(&start));
  OK(cudaEventCreate(&end));
  store<<<1, 1, 0, stream>>>(flag, 1);
  EXPECT(cudaStreamQuery(stream) == cudaErrorNotReady);
  while (cudaStreamQuery(stream) == cudaErrorNotReady) {
  }
  EXPECT(*flag == 1);
  OK(cudaEventRecord(start, stream));
  OK(cudaLaunchHostFunc(stream, [](void *data) { *(int *)data = 2; }, flag));
  OK(cudaEventRecord(end, stream));
  OK(cudaStreamDestroy(stream));
  while (cudaEventQuery(end) == cudaErrorNotReady) {
  }
  float milliseconds = -1;
  OK(cudaEventElapsedTime(&milliseconds, start, end));
  EXPECT(*flag == 2 && milliseconds >= 0);
  OK(cudaGetLastError());
  EXPECT(cudaStreamQuery(stream) == cudaErrorInvalidResourceHandle);
}

CASE(a_long_queue_loses_nothing) {
  int *sum = managed(), *one = managed();
  *one = 1;
  for (int i = 0; i < 5000; i++)
    add<<<1, 1>>>(sum, one);
  OK(cudaDeviceSynchronize());
  EXPECT(*sum == 5000);
}

static void *use_second_device(void *result) {
  int number = -1;
  OK(cudaGetDevice(&number));
  EXPECT(number == 0);
  OK(cudaSetDevice(1));
  int *data = *(int **)result = fresh<int>("data", 1);
  store<<<1, 1>>>(data, 4);
  return nullptr;
}

CASE(each_thread_has_its_own_current_device) {
  int *remote, *local = zeroed<int>("local", 1), number = -1;
  pthread_t thread;
  pthread_create(&thread, nullptr, use_second_device, &remote);
  pthread_join(thread, nullptr);
  OK(cudaGetDevice(&number));
  EXPECT(number == 0 && cudaSetDevice(2) == cudaErrorInvalidDevice);
  OK(cudaMemcpyPeer(local, 0, remote, 1, 4));
  OK(cudaDeviceEnablePeerAccess(1, 0));
  add<<<1, 1>>>(local, remote);
  EXPECT(fetch(local) == 8);
}

CASE(fault_on_the_memory_of_another_device) {
  int *remote = fresh<int>("remote", 1);
  OK(cudaSetDevice(1));
  store<<<1, 1>>>(remote, 1);
  printf("%s\n", cudaGetErrorName(cudaDeviceSynchronize()));
  exit(0);
}

CASE(fault_on_device_memory_in_host_code) {
  printf("%d\n", *zeroed<int>("field", 1));
}

CASE(fault_unless_the_device_is_the_host) {
  int host = 0, *data = zeroed<int>("data", 1);
  store<<<1, 1, 0, new_stream()>>>(&host, 2);
  *data += host;
  OK(cudaMemcpy(&host, data, 4, cudaMemcpyHostToDevice));
  printf("%d\n", host + *data);
}
