#include "geometry/osm_decks.hpp"

#include <map>
#include <set>

#include "geometry/area_index.hpp"
#include "geometry/box_index.hpp"
#include "geometry/overlay.hpp"

namespace throng {
namespace {

/// A way that ends this near to an area leads onto it.
constexpr double touching = 0.5;  // m

Shape square_round(Point p, double reach) { return rectangle(Box{p, p}.grown(reach)); }

std::pair<Point, Point> nearest_side(const Shape& shape, Point p) {
  std::pair<Point, Point> nearest;
  double least = HUGE_VAL;
  for_each_side(shape, [&](Point a, Point b) {
    const double distance = length(nearest_on_segment(p, a, b) - p);
    if (a != b && distance < least) std::tie(least, nearest) = std::pair(distance, std::pair(a, b));
  });
  return nearest;
}

double distance_to_outline(const Shape& shape, Point p) {
  const auto [a, b] = nearest_side(shape, p);
  return length(nearest_on_segment(p, a, b) - p);
}

/// Calls visit(point) every few centimetres along a path, until that returns false.
template <class Visit>
void walk(const Path& path, Visit&& visit) {
  constexpr double step = 0.1;  // m
  for (std::size_t k = 1; k < path.size(); ++k) {
    const int steps = static_cast<int>(length(path[k] - path[k - 1]) / step) + 1;
    for (int i = 1; i <= steps; ++i) {
      if (!visit(path[k - 1] + (path[k] - path[k - 1]) * i / steps)) return;
    }
  }
}

class Lifter {
 public:
  explicit Lifter(std::vector<Walkway>& ways) : ways_(ways), index_(boxes_of(ways)), piece_of_(ways.size(), -1) {
    find_pieces();
  }

  std::vector<MapDeck> lift() {
    std::vector<int> lifted;
    for (int i = 0; i < std::ssize(pieces_); ++i) {
      if (!passes_other_ground(i)) continue;
      for (const std::size_t way : pieces_[i].ways) ways_[way].deck = static_cast<int>(lifted.size());
      lifted.push_back(i);
    }
    std::vector<MapDeck> decks;
    decks.reserve(lifted.size());
    for (const int piece : lifted) decks.push_back(square_off(pieces_[piece]));
    for (std::size_t i = 0; i < decks.size(); ++i) open_sides(pieces_[lifted[i]], decks[i]);
    for (std::size_t i = 0; i < decks.size(); ++i) clear_abutments(pieces_[lifted[i]], decks[i]);
    return decks;
  }

 private:
  /// Where a way of a piece meets one that is not of it.
  struct Join {
    Point node;
    std::size_t own;
    std::size_t other;
    bool is_open = false;
  };
  struct Piece {
    Shape shape;
    std::vector<std::size_t> ways;
    std::vector<Join> joins;
  };

  static std::vector<Box> boxes_of(const std::vector<Walkway>& ways) {
    std::vector<Box> boxes;
    boxes.reserve(ways.size());
    for (const Walkway& way : ways) boxes.push_back(bounds(way.shape).grown(touching));
    return boxes;
  }

  void find_pieces() {
    std::map<int, Shape> layers;
    for (const Walkway& way : ways_) {
      if (way.layer != 0) append(layers[way.layer], way.shape);
    }
    for (const auto& [layer, shapes] : layers) {
      for (const Polygon& polygon : unite(shapes)) {
        Piece piece{{polygon}};
        const AreaIndex inside(piece.shape);
        for (const std::size_t i : index_.overlapping(inside.bounds())) {
          if (ways_[i].layer != layer || piece_of_[i] >= 0 || !inside.contains(interior_point(ways_[i].shape)))
            continue;
          piece_of_[i] = static_cast<int>(pieces_.size());
          piece.ways.push_back(i);
        }
        if (!piece.ways.empty()) pieces_.push_back(std::move(piece));
      }
    }
    for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
      for (const std::size_t own : pieces_[piece].ways) {
        for (const std::size_t other : index_.overlapping(bounds(ways_[own].shape))) {
          if (piece_of_[other] == piece) continue;
          for (const Point node : joins_of(own, other)) pieces_[piece].joins.push_back({node, own, other});
        }
      }
    }
  }

  static Path nodes_of(const Walkway& way) {
    Path nodes = way.path;
    if (nodes.empty()) for_each_side(way.shape, [&](Point p, Point) { nodes.push_back(p); });
    return nodes;
  }

  /// The other lines that have this node.
  std::vector<std::size_t> lines_at(Point node, std::size_t except) const {
    std::vector<std::size_t> found = index_.overlapping({node, node});
    std::erase_if(found, [&](std::size_t i) { return i == except || std::ranges::count(ways_[i].path, node) == 0; });
    return found;
  }

  /// Lines join at the nodes that they share. A line joins an area where it ends on it, and goes on by no other.
  Path joins_of(std::size_t own, std::size_t other) const {
    Path joins;
    if (ways_[own].path.empty() == ways_[other].path.empty()) {
      const Path theirs = nodes_of(ways_[other]);
      std::ranges::copy_if(nodes_of(ways_[own]), std::back_inserter(joins),
                           [&](Point node) { return std::ranges::count(theirs, node) > 0; });
      return joins;
    }
    const bool is_own_line = !ways_[own].path.empty();
    const std::size_t line = is_own_line ? own : other;
    const Walkway& area = ways_[is_own_line ? other : own];
    const Path& path = ways_[line].path;
    const Path corners = nodes_of(area);
    for (const Point node : path) {
      const bool is_end = node == path.front() || node == path.back();
      const bool is_shared = std::ranges::count(corners, node) > 0 && (is_end || !is_own_line);
      if (is_shared ||
          (is_end && lines_at(node, line).empty() &&
           (distance_to_outline(area.shape, node) < touching || (is_own_line && AreaIndex(area.shape).contains(node)))))
        joins.push_back(node);
    }
    return joins;
  }

  bool passes_other_ground(int index) const {
    constexpr double least_overlap = 0.5;  // m2
    const Piece& piece = pieces_[index];
    Shape junctions;
    for (const Join& join : piece.joins)
      append(junctions, square_round(join.node, (ways_[join.own].width + ways_[join.other].width) / 2 + touching));
    const Shape span = subtract(piece.shape, unite(junctions));
    const Box box = bounds(span);
    if (box.empty()) return false;
    return std::ranges::any_of(index_.overlapping(box), [&](std::size_t i) {
      return piece_of_[i] != index && area(intersect(span, clip(ways_[i].shape, box.grown(1)))) > least_overlap;
    });
  }

  /// Of two decks that meet, the one further from the ground has the mouth.
  bool has_mouth(const Join& join) const {
    const auto rank = [&](std::size_t i) {
      return std::tuple(ways_[i].deck >= 0, std::abs(ways_[i].layer), ways_[i].layer);
    };
    return rank(join.own) > rank(join.other);
  }

  /// The path from one of its nodes to each of its ends.
  static std::vector<Path> arms_of(const Path& path, Point node) {
    const auto at = std::ranges::find(path, node);
    std::vector<Path> arms;
    if (at == path.end()) return arms;
    if (at + 1 != path.end()) arms.emplace_back(at, path.end());
    if (at != path.begin()) arms.emplace_back(std::make_reverse_iterator(at + 1), path.rend());
    return arms;
  }

  static void trim(Walkway& way, const Shape& cut) {
    if (Shape rest = subtract(way.shape, cut); !rest.empty()) way.shape = std::move(rest);
  }

  /// Makes a mouth of each end at which the piece leads onto other ground.
  MapDeck square_off(Piece& piece) {
    const Walkway& first = ways_[piece.ways[0]];
    MapDeck deck{fmt::format("{} {}", first.layer > 0 ? "bridge" : "underpass", first.id), first.layer};
    Shape parts;
    for (const std::size_t own : piece.ways) {
      const Path& path = ways_[own].path;
      for (const Point end : path.empty() || path.front() == path.back() ? Path{} : Path{path.front(), path.back()}) {
        const auto is_of_piece = [&](std::size_t i) { return piece_of_[i] == piece_of_[own]; };
        if (std::ranges::none_of(lines_at(end, own), is_of_piece)) open_end(piece, own, end, deck);
      }
      append(parts, ways_[own].shape);
    }
    deck.ground = unite(parts);
    return deck;
  }

  void open_end(Piece& piece, std::size_t own, Point end, MapDeck& deck) {
    constexpr double straight_on = -0.5;  // the cosine of 120 degrees
    Walkway& way = ways_[own];
    const Path arm = arms_of(way.path, end)[0];
    const Point inwards = unit(arm[1] - end);
    std::vector<Join*> joins;
    // The mouth lies behind any street that crosses the end.
    double setback = 0;
    std::vector<std::size_t> approaches;
    for (Join& join : piece.joins) {
      if (join.own != own || join.node != end || !has_mouth(join)) continue;
      joins.push_back(&join);
      const std::vector<Path> arms = arms_of(ways_[join.other].path, end);
      if (arms.size() == 1 && dot(unit(arms[0][1] - end), inwards) < straight_on) {
        approaches.push_back(join.other);
      } else {
        setback = std::max(setback, std::min(ways_[join.other].width / 2 - 0.1, 0.3 * length(arm[1] - end)));
      }
    }
    if (joins.empty()) return;
    const Point middle =
        end + inwards * setback + left_of(inwards) * (end == way.path.front() ? way.shift : -way.shift);
    const Mouth mouth{middle + left_of(inwards) * (way.width / 2), middle - left_of(inwards) * (way.width / 2)};
    trim(way, mouth.band(-setback - way.width, 0, way.width / 2));
    for (const std::size_t other : approaches)
      trim(ways_[other], mouth.band(0, ways_[other].width, ways_[other].width));
    for (Join* join : joins) join->is_open = true;
    deck.mouths.emplace_back(mouth, ways_[joins[0]->other].deck);
  }

  /// Makes a mouth wherever else a way leaves the deck, and along each side that it shares with an area.
  void open_sides(Piece& piece, MapDeck& deck) {
    const AreaIndex inside(deck.ground);
    std::set<std::pair<std::size_t, std::pair<double, double>>> done;
    for (const Join& join : piece.joins) {
      if (join.is_open || !has_mouth(join) || !done.insert({join.other, {join.node.x, join.node.y}}).second) continue;
      Walkway& other = ways_[join.other];
      if (!other.path.empty()) {
        open_for_line(join.other, join.node, inside, deck, 0);
        continue;
      }
      for_each_side(ways_[join.own].shape, [&](Point a, Point b) {
        const auto is_at_b = [&](const Join& next) { return next.other == join.other && next.node == b; };
        if (a == join.node && std::ranges::any_of(piece.joins, is_at_b))
          deck.mouths.emplace_back(Mouth{a, b}, other.deck);
      });
    }
  }

  /// A way that stays within the deck's outline hands on to those at its end.
  void open_for_line(std::size_t index, Point node, const AreaIndex& inside, MapDeck& deck, int handed_on) {
    constexpr int most_handed_on = 3;
    Walkway& way = ways_[index];
    for (const Path& arm : arms_of(way.path, node)) {
      std::optional<Point> out;
      walk(arm, [&](Point p) {
        if (!inside.contains(p)) out = p;
        return !out;
      });
      if (!out) {
        for (const std::size_t next : lines_at(arm.back(), index)) {
          if (handed_on < most_handed_on && ways_[next].deck == way.deck)
            open_for_line(next, arm.back(), inside, deck, handed_on + 1);
        }
        continue;
      }
      const auto [a, b] = nearest_side(deck.ground, *out);
      const double at = dot(*out - a, unit(b - a));
      const double first = std::max(0.0, std::min(at - way.width / 2, length(b - a) - way.width));
      deck.mouths.emplace_back(
          Mouth{a + unit(b - a) * first, a + unit(b - a) * std::min(first + way.width, length(b - a))}, way.deck);
      if (handed_on == 0) trim(way, intersect(deck.ground, square_round(node, length(*out - node) + way.width)));
    }
  }

  /// Widths are mostly guessed, so a street under a short bridge may reach past its ends. It is narrowed there.
  void clear_abutments(const Piece& piece, MapDeck& deck) {
    constexpr double wall = 0.1;       // m
    constexpr double half_lane = 0.8;  // m that stay open beside the line of what passes
    const AreaIndex inside(deck.ground);
    for (const std::size_t i : index_.overlapping(inside.bounds())) {
      Walkway& way = ways_[i];
      const auto meets_it = [&](const Join& join) {
        return join.other == i ||
               (!ways_[join.other].path.empty() && !way.path.empty() && !joins_of(join.other, i).empty() &&
                length(joins_of(join.other, i)[0] - join.node) < way.width + ways_[join.other].width);
      };
      if (way.deck >= 0 || way.path.empty()) continue;
      Path beneath;
      walk(way.path, [&](Point p) {
        if (inside.contains(p)) beneath.push_back(p);
        return true;
      });
      if (beneath.empty() || std::ranges::any_of(piece.joins, meets_it)) continue;
      for (const auto& [mouth, floor] : deck.mouths) {
        double gap = HUGE_VAL;
        for (const Point p : beneath) gap = std::min(gap, length(nearest_on_segment(p, mouth.from, mouth.to) - p));
        if (floor >= 0 || gap > way.width / 2 + deck.abutment) continue;
        deck.abutment = std::clamp(gap - half_lane, std::min(deck.abutment, half_lane), deck.abutment);
        if (gap < way.width / 2 + wall && gap > half_lane) trim(way, mouth.band(-way.width, wall, way.width / 2));
      }
    }
  }

  std::vector<Walkway>& ways_;
  BoxIndex index_;
  std::vector<Piece> pieces_;
  /// By walkway, or -1.
  std::vector<int> piece_of_;
};

}  // namespace

std::vector<MapDeck> lift_decks(std::vector<Walkway>& walkways) { return Lifter(walkways).lift(); }

}  // namespace throng
