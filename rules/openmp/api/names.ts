/**
 * The names of the OpenACC API. The shim has each under the prefix `a2c_`, which is as long as
 * `acc_`, so no line grows, and which cannot resolve to the OpenACC routines inside libgomp.
 */

const QUEUED = `copyin create copyout copyout_finalize delete delete_finalize update_device update_self
  update_host memcpy_to_device memcpy_from_device memcpy_device memcpy_d2d attach detach detach_finalize`;

const OTHERS = `get_num_devices set_device_type get_device_type set_device_num get_device_num get_property
  get_property_string init init_device shutdown shutdown_device on_device async_test async_test_device
  async_test_all async_test_all_device wait wait_device wait_async wait_device_async wait_all
  wait_all_device wait_all_async wait_all_device_async wait_any wait_any_device get_default_async
  set_default_async malloc free map_data unmap_data deviceptr hostptr is_present pcopyin pcreate
  present_or_copyin present_or_create async_wait async_wait_all get_device set_device
  device_t device_property_t device_kind handle_kind device_property device_property_kind
  device_current device_none device_default device_host device_multicore device_not_host
  device_nvidia device_radeon property_memory property_free_memory property_shared_memory_support
  property_name property_vendor property_driver async_noval async_sync async_default`;

const SHIMMED = new Set(
  [...QUEUED.split(/\s+/).flatMap((name) => [name, `${name}_async`]), ...OTHERS.split(/\s+/)].map(
    (name) => `acc_${name}`,
  ),
);

const VENDOR =
  /^(?:cray_acc_\w+|acc_(?:[gs]et_cuda_stream|get_current_cuda_\w+|set_error_routine|present_dump(?:_all)?|clear_freelists|get_(?:free_)?memory|update(?:in|out)(?:_async)?))$/;

export function isShimmed(name: string): boolean {
  return SHIMMED.has(name.toLowerCase());
}

/** A vendor's routine that speaks of its own runtime, which OpenMP hides. */
export function isVendorOnly(name: string): boolean {
  return VENDOR.test(name);
}

/** In the case in which it is written. */
export function shimName(written: string): string {
  return `${written.charAt(0)}2${written.slice(2)}`;
}

export function withShimNames(text: string): string {
  return text.replace(/\bacc_\w+/gi, (name) => (isShimmed(name) ? shimName(name) : name));
}
