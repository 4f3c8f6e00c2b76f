#include "geometry/projection.hpp"

#include <geodesic.h>
#include <proj.h>

#include "base/limits.hpp"

namespace throng {
namespace {

using Context = std::unique_ptr<PJ_CONTEXT, decltype(&proj_context_destroy)>;
using Object = std::unique_ptr<PJ, decltype(&proj_destroy)>;

Context quiet_context() {
  Context context(proj_context_create(), proj_context_destroy);
  proj_log_func(context.get(), nullptr, [](void*, int, const char*) {});
  proj_context_set_enable_network(context.get(), 0);
  return context;
}

Object look_up(const Context& context, const std::string& crs, const Place& place) {
  Object found(proj_create(context.get(), crs.c_str()), proj_destroy);
  if (!found || proj_is_crs(found.get()) == 0)
    refuse(place, "'{}' is not a known coordinate system, such as EPSG:32632", crs);
  // Heights play no part.
  if (proj_get_type(found.get()) == PJ_TYPE_COMPOUND_CRS)
    found.reset(proj_crs_get_sub_crs(context.get(), found.get(), 0));
  return found;
}

}  // namespace

struct Projection::Handle {
  Context context = quiet_context();
  Object conversion{nullptr, proj_destroy};
};

Projection::Projection(const std::string& from, const std::string& to, Place place)
    : handle_(std::make_shared<Handle>()), place_(std::move(place)) {
  const Context& context = handle_->context;
  const Object source = look_up(context, from, place_);
  const Object target = look_up(context, to, place_);
  const Object official(proj_create_crs_to_crs_from_pj(context.get(), source.get(), target.get(), nullptr, nullptr),
                        proj_destroy);
  if (official) handle_->conversion.reset(proj_normalize_for_visualization(context.get(), official.get()));
  if (!handle_->conversion) refuse(place_, "there is no conversion from {} to {}", from, to);
}

Point Projection::operator()(Point p) const {
  const PJ_COORD result = proj_trans(handle_->conversion.get(), PJ_FWD, proj_coord(p.x, p.y, 0, 0));
  if (!std::isfinite(result.xy.x) || !std::isfinite(result.xy.y)) {
    refuse(place_, "({}, {}) lies outside its coordinate system; degrees are longitude first, then latitude", p.x, p.y);
  }
  return {result.xy.x, result.xy.y};
}

Projection Projection::at(Place place) const {
  Projection copy = *this;
  copy.place_ = std::move(place);
  return copy;
}

std::string utm_zone_at(Point degrees) {
  const int zone = std::clamp(static_cast<int>((degrees.x + 180) / 6) + 1, 1, 60);
  return fmt::format("EPSG:{}", (degrees.y >= 0 ? 32600 : 32700) + zone);
}

double metres_per_unit(const std::string& crs, const Place& place) {
  const Context context = quiet_context();
  Object system = look_up(context, crs, place);
  if (proj_get_type(system.get()) == PJ_TYPE_BOUND_CRS) system.reset(proj_get_source_crs(context.get(), system.get()));
  if (proj_get_type(system.get()) != PJ_TYPE_PROJECTED_CRS) return 0;
  const Object axes(proj_crs_get_coordinate_system(context.get(), system.get()), proj_destroy);
  double metres = 0;
  proj_cs_get_axis_info(context.get(), axes.get(), 0, nullptr, nullptr, nullptr, &metres, nullptr, nullptr, nullptr);
  return metres;
}

bool is_true_to_scale(const std::string& crs, const Box& site, const Place& place) {
  constexpr double tolerance = 0.005;  // national grids stay within it in their own countries
  if (metres_per_unit(crs, place) != 1) return false;
  const Projection to_degrees(crs, longitude_latitude, place);
  geod_geodesic earth{};
  geod_init(&earth, 6378137, 1 / 298.257223563);  // WGS 84
  const Point half = Point{std::min(site.size().x, limits::extent), std::min(site.size().y, limits::extent)} / 2;
  for (const Point corner : {half, -half, Point{half.x, -half.y}, Point{-half.x, half.y}}) {
    const Point from = to_degrees(site.centre() + corner);
    for (const Point step : {Point{1, 0}, Point{0, 1}, Point{1, 1}, Point{1, -1}}) {
      const Point to = to_degrees(site.centre() + corner + step);
      double metres = 0;
      geod_inverse(&earth, from.y, from.x, to.y, to.x, &metres, nullptr, nullptr);
      if (std::abs(metres / length(step) - 1) > tolerance) return false;
    }
  }
  return true;
}

}  // namespace throng
