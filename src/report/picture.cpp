#include "report/picture.hpp"

#include <png.h>

#include <array>

namespace throng {
namespace {

using Colour = std::array<png_byte, 3>;

// As in page/report.css.
constexpr Colour wall{0xC4, 0xC9, 0xD1};
constexpr Colour ground{0xFF, 0xFF, 0xFF};
constexpr Colour exit_colour{0x8F, 0xDD, 0xB0};
constexpr Colour hull_colour{0x8A, 0x93, 0xA3};
constexpr Colour free_colour{0x1F, 0x6F, 0xD0};
constexpr Colour boundary_colour{0xE0, 0x4A, 0x1F};
constexpr Colour dormant_colour{0xD9, 0xA8, 0x4E};

class Canvas {
 public:
  Canvas(const Box& view, int size)
      : view_(view),
        scale_(size / view.longer_side()),
        width_(std::max(1, static_cast<int>(std::lround(view.size().x * scale_)))),
        height_(std::max(1, static_cast<int>(std::lround(view.size().y * scale_)))),
        pixels_(static_cast<std::size_t>(width_) * height_, wall) {}

  void fill(const Shape& shape, Colour colour) {
    const AreaIndex area(shape);
    for (int row = 0; row < height_; ++row) {
      for (const auto& [west, east] : area.spans(view_.max.y - (row + 0.5) / scale_)) {
        const auto column_of = [&](double x) {
          return static_cast<int>(std::clamp((x - view_.min.x) * scale_ + 0.5, 0.0, static_cast<double>(width_)));
        };
        for (int column = column_of(west); column < column_of(east); ++column) set(column, row, colour);
      }
    }
  }
  void disc(Point centre, double radius, Colour colour) {
    if (!view_.grown(radius).contains(centre)) return;
    const Point at{(centre.x - view_.min.x) * scale_, (view_.max.y - centre.y) * scale_};
    const int reach = static_cast<int>(std::min<double>(radius * scale_, width_ + height_));
    for (int dy = -reach; dy <= reach; ++dy) {
      for (int dx = -reach; dx <= reach; ++dx) {
        if (dx * dx + dy * dy <= square(radius * scale_))
          set(static_cast<int>(at.x) + dx, static_cast<int>(at.y) + dy, colour);
      }
    }
  }
  void line(Point a, Point b, Colour colour) {
    const int steps = static_cast<int>(std::min(1e5, length(b - a) * scale_)) + 1;
    for (int i = 0; i <= steps; ++i) disc(a + (b - a) * i / steps, 0, colour);
  }

  void write(OutputFile& file, std::string credit) {
    png_structp png = png_create_write_struct(
        PNG_LIBPNG_VER_STRING, nullptr, [](png_structp, const char* message) { throw std::runtime_error(message); },
        nullptr);
    png_infop info = png_create_info_struct(png);
    std::string bytes;
    png_set_write_fn(
        png, &bytes,
        [](png_structp self, png_bytep data, std::size_t size) {
          static_cast<std::string*>(png_get_io_ptr(self))->append(data, data + size);
        },
        [](png_structp) {});
    png_set_IHDR(png, info, width_, height_, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
                 PNG_FILTER_TYPE_DEFAULT);
    std::string key = "Copyright";
    png_text text{.compression = PNG_ITXT_COMPRESSION_NONE, .key = key.data(), .text = credit.data()};
    if (!credit.empty()) png_set_text(png, info, &text, 1);
    png_write_info(png, info);
    for (std::size_t first = 0; first < pixels_.size(); first += width_) png_write_row(png, pixels_[first].data());
    png_write_end(png, nullptr);
    png_destroy_write_struct(&png, &info);
    file.write(bytes);
  }

 private:
  void set(int column, int row, Colour colour) {
    if (column >= 0 && column < width_ && row >= 0 && row < height_)
      pixels_[static_cast<std::size_t>(row) * width_ + column] = colour;
  }

  Box view_;
  double scale_;
  int width_;
  int height_;
  std::vector<Colour> pixels_;
};

}  // namespace

void write_picture(const StoredRun& run, const Selection& selection, int size, OutputFile& file) {
  constexpr double body_radius = 0.2;  // m
  const Shape walkable = run.shapes("SELECT wkt FROM level WHERE " + selection.is_on_levels("name"));
  const Box site = bounds(walkable);
  Canvas canvas(selection.area() ? selection.area()->bounds() : site.grown(site.longer_side() / 100), size);
  // One at a time, since those of different levels overlap.
  for (const Polygon& polygon : walkable) canvas.fill({polygon}, ground);
  for (const Polygon& polygon : run.shapes("SELECT wkt FROM exit_3d WHERE " + selection.is_on_levels("level")))
    canvas.fill({polygon}, exit_colour);
  selection.for_each("tracks", false, [&](SQLite::Statement& row) {
    const std::string_view state = row.getColumn(5).getText();
    canvas.disc({row.getColumn(3).getDouble(), row.getColumn(4).getDouble()}, body_radius,
                state == "free"       ? free_colour
                : state == "boundary" ? boundary_colour
                                      : dormant_colour);
  });
  selection.for_each("hulls", false, [&](SQLite::Statement& row) {
    const Path hull = hull_corners(row.getColumn("hull").getString());
    for (std::size_t i = 1; i < hull.size(); ++i) canvas.line(hull[i - 1], hull[i], hull_colour);
  });
  canvas.write(file, run.metadata("attribution"));
}

}  // namespace throng
