#pragma once

#include <hdf5.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// The little of HDF5 that run.h5 needs. Files live in memory, and reach the disk whole and by rename, so they need no
/// file locks and no kill can leave one half written. Only one thread may use any of this.
namespace echelon::hdf5 {

/// Owns an identifier of any kind.
class Handle {
 public:
  /// Throws std::runtime_error for the negative value by which HDF5 reports failure.
  explicit Handle(hid_t id);
  ~Handle();
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor): it stands in for the identifier

 private:
  hid_t id_;
};

void check(herr_t status);

/// The bytes of a new file. `fill` must leave no handle of it open.
std::string make_file(const std::function<void(hid_t)>& fill);
Handle open_file(std::string bytes);

Handle create_group(hid_t parent, const std::string& name);
Handle open(hid_t parent, const std::string& name);
bool has(hid_t parent, const std::string& name);
void copy(hid_t from, const std::string& name, hid_t to);

void set_integer(hid_t object, const char* name, std::int64_t value);
void set_number(hid_t object, const char* name, double value);
void set_text(hid_t object, const char* name, const std::string& value);
std::int64_t integer(hid_t object, const char* name);
double number(hid_t object, const char* name);
std::string text(hid_t object, const char* name);

struct Field {
  const char* name;
  std::size_t offset;
  hid_t type;
};

Handle enumeration(std::span<const std::string_view> names);
Handle compound(std::size_t size, const std::vector<Field>& fields);

/// A chunked, compressed and checksummed dataset.
Handle write_rows(hid_t parent, const std::string& name, hid_t type, const void* rows, std::size_t size);

template <class Row>
Handle write_rows(hid_t parent, const std::string& name, hid_t type, const std::vector<Row>& rows) {
  return write_rows(parent, name, type, rows.data(), rows.size());
}

std::size_t row_count(hid_t dataset);

template <class Row>
std::vector<Row> read_rows(hid_t parent, const std::string& name, hid_t type) {
  const Handle dataset = open(parent, name);
  std::vector<Row> rows(row_count(dataset));
  if (!rows.empty()) check(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, rows.data()));
  return rows;
}

}  // namespace echelon::hdf5
