#include "app/record/hdf5.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "model/limits.hpp"

namespace echelon::hdf5 {
namespace {

Handle in_memory() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);  // Failures become exceptions, not stack dumps.
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_fapl_core(access, 4096, false));
  // The 1.8 layout is the oldest with checksums on its structure.
  check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));
  return access;
}

/// The core driver tells files apart by name, and looks for each on disk. No file can exist below /dev/null.
std::string unused_name() {
  static int made = 0;
  return "/dev/null/" + std::to_string(++made);
}

void set(hid_t object, const char* name, hid_t type, const void* value) {
  const Handle attribute(H5Acreate2(object, name, type, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT, H5P_DEFAULT));
  check(H5Awrite(attribute, type, value));
}

template <class Value>
Value get(hid_t object, const char* name, hid_t type) {
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT));
  check(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1 ? 0 : -1);
  Value value{};
  check(H5Aread(attribute, type, &value));
  return value;
}

Handle text_type(std::size_t size) {
  Handle type(H5Tcopy(H5T_C_S1));
  check(H5Tset_size(type, size));
  check(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

}  // namespace

void check(herr_t status) {
  if (status < 0) throw std::runtime_error("the HDF5 library reported an error");
}

Handle::Handle(hid_t id) : id_(id) { check(id < 0 ? -1 : 0); }

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

// The library writes into our own string. H5Fget_file_image would give a file whose superblock fails its checksum.
std::string make_file(const std::function<void(hid_t)>& fill) {
  std::string bytes;
  H5FD_file_image_callbacks_t callbacks{};
  callbacks.udata = &bytes;
  callbacks.image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t, void* buffer) -> void* {
    static_cast<std::string*>(buffer)->resize(size);
    return static_cast<std::string*>(buffer)->data();
  };
  callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) -> herr_t { return 0; };
  callbacks.udata_copy = [](void* buffer) { return buffer; };
  callbacks.udata_free = [](void*) -> herr_t { return 0; };
  const Handle access = in_memory();
  check(H5Pset_file_image_callbacks(access, &callbacks));
  fill(Handle(H5Fcreate(unused_name().c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)));
  return bytes;
}

Handle open_file(std::string bytes) {
  const Handle access = in_memory();
  check(H5Pset_file_image(access, bytes.data(), bytes.size()));
  return Handle(H5Fopen(unused_name().c_str(), H5F_ACC_RDONLY, access));
}

Handle create_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
}
Handle open(hid_t parent, const std::string& name) { return Handle(H5Oopen(parent, name.c_str(), H5P_DEFAULT)); }
bool has(hid_t parent, const std::string& name) { return H5Lexists(parent, name.c_str(), H5P_DEFAULT) > 0; }
void copy(hid_t from, const std::string& name, hid_t to) {
  check(H5Ocopy(from, name.c_str(), to, name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
}

void set_integer(hid_t object, const char* name, std::int64_t value) { set(object, name, H5T_NATIVE_INT64, &value); }
void set_number(hid_t object, const char* name, double value) { set(object, name, H5T_NATIVE_DOUBLE, &value); }

// Variable-length text would live in a heap without checksums, where damage can hang a reader.
void set_text(hid_t object, const char* name, const std::string& value) {
  set(object, name, text_type(value.size() + 1), value.c_str());
}

std::int64_t integer(hid_t object, const char* name) { return get<std::int64_t>(object, name, H5T_NATIVE_INT64); }
double number(hid_t object, const char* name) { return get<double>(object, name, H5T_NATIVE_DOUBLE); }

std::string text(hid_t object, const char* name) {
  using Buffer = std::array<char, 8192>;
  return get<Buffer>(object, name, text_type(sizeof(Buffer))).data();
}

Handle enumeration(std::span<const std::string_view> names) {
  Handle type(H5Tenum_create(H5T_NATIVE_UINT8));
  std::uint8_t value = 0;
  for (const std::string_view name : names) {
    check(H5Tenum_insert(type, std::string(name).c_str(), &value));
    ++value;
  }
  return type;
}

Handle compound(std::size_t size, const std::vector<Field>& fields) {
  Handle type(H5Tcreate(H5T_COMPOUND, size));
  for (const Field& field : fields) check(H5Tinsert(type, field.name, field.offset, field.type));
  return type;
}

Handle write_rows(hid_t parent, const std::string& name, hid_t type, const void* rows, std::size_t size) {
  const hsize_t length = size;
  const hsize_t unlimited = H5S_UNLIMITED;
  const hsize_t chunk = std::clamp<hsize_t>(length, 1, 8192);
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  check(H5Pset_chunk(layout, 1, &chunk));
  check(H5Pset_shuffle(layout));
  check(H5Pset_deflate(layout, 1));
  check(H5Pset_fletcher32(layout));
  const Handle stored(H5Tcopy(type));
  if (H5Tget_class(type) == H5T_COMPOUND) check(H5Tpack(stored));
  Handle dataset(H5Dcreate2(parent, name.c_str(), stored, Handle(H5Screate_simple(1, &length, &unlimited)), H5P_DEFAULT,
                            layout, H5P_DEFAULT));
  if (size > 0) check(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, rows));
  return dataset;
}

std::size_t row_count(hid_t dataset) {
  const hssize_t size = H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)));
  check(size < 0 || size > limits::kRows ? -1 : 0);
  return size;
}

}  // namespace echelon::hdf5
