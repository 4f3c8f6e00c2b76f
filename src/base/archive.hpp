#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace throng {

/// Saves or restores state for a checkpoint. One `serialise(Archive&)` method per class serves both directions.
class Archive {
 public:
  /// Copies the bytes out when saving, and fills them when restoring.
  using Transfer = std::function<void(std::span<std::byte>)>;

  explicit Archive(Transfer transfer) : transfer_(std::move(transfer)) {}

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }

 private:
  template <class T>
  void pass(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      transfer_(std::as_writable_bytes(std::span(&value, 1)));
    } else {
      value.serialise(*this);
    }
  }

  template <class T>
  void pass(std::vector<T>& values) {
    std::uint64_t count = values.size();
    pass(count);
    values.resize(count);
    if constexpr (std::is_trivially_copyable_v<T>) {
      transfer_(std::as_writable_bytes(std::span(values)));
    } else {
      for (T& value : values) pass(value);
    }
  }

  Transfer transfer_;
};

}  // namespace throng
