#pragma once

namespace throng {

/// Writes a number as one character of UTF-8, which stock SQLite's unicode() turns back. Returns the end.
inline char* put_code(char* text, int code) {
  if (code >= 0x800) {
    *text++ = static_cast<char>(0xE0 | code >> 12);
    *text++ = static_cast<char>(0x80 | (code >> 6 & 0x3F));
  } else if (code >= 0x80) {
    *text++ = static_cast<char>(0xC0 | code >> 6);
  }
  *text++ = static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
  return text;
}

}  // namespace throng
