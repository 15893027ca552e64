#include "section.h"
#include <algorithm>
#include <cstring>

namespace acc2cuda::runtime {
namespace {

// Joins dimensions that continue each other, so that the driver gets few and large copies.
void add_steps(Piece &piece, std::vector<Piece::Step> steps) {
  std::sort(steps.begin(), steps.end(), [](auto a, auto b) { return a.stride < b.stride; });
  for (auto [count, stride] : steps) {
    Piece::Step *last = piece.contiguous() ? nullptr : &piece.steps.back();
    if (!last && stride <= piece.run)
      piece.run += (count - 1) * stride;
    else if (last && stride == last->count * last->stride)
      last->count *= count;
    else
      piece.steps.push_back({count, stride});
  }
}

Piece make_piece(Address base, Address slot, size_t element_size, const acc2cuda_dimension *first,
                 const acc2cuda_dimension *last) {
  Piece piece{base,
              slot,
              element_size,
              first != last && last[-1].indirect,
              {base, base + element_size},
              element_size,
              {}};
  std::vector<Piece::Step> steps;
  for (const acc2cuda_dimension *dimension = first; dimension != last; ++dimension) {
    if (dimension->count <= 0)
      return {base, slot, element_size, false, {base, base}, 0, {}};
    ptrdiff_t from = dimension->first * dimension->stride;
    ptrdiff_t to = from + (dimension->count - 1) * dimension->stride;
    piece.range.begin += std::min(from, to);
    piece.range.end += std::max(from, to);
    if (dimension->count > 1)
      steps.push_back({size_t(dimension->count), size_t(std::abs(dimension->stride))});
  }
  add_steps(piece, std::move(steps));
  return piece;
}

void add_pieces(const acc2cuda_item &item, Address base, Address slot,
                const acc2cuda_dimension *first, std::vector<Piece> &pieces) {
  if (!base)
    return;
  const acc2cuda_dimension *last = item.dimensions + item.rank;
  const acc2cuda_dimension *table = std::find_if(first, last, [](auto &d) { return d.indirect; });
  if (table == last) {
    pieces.push_back(make_piece(base, slot, item.element_size, first, last));
    return;
  }
  pieces.push_back(make_piece(base, slot, sizeof(void *), first, table + 1));
  for (Plane plane : pieces.back().planes())
    for (size_t index = 0; index < plane.height; ++index)
      for (Address at = plane.run(index).begin; at < plane.run(index).end; at += sizeof(void *))
        add_pieces(item, load_pointer(at), at, table + 1, pieces);
}

} // namespace

Address load_pointer(Address slot) {
  Address value;
  std::memcpy(&value, pointer(slot), sizeof value);
  return value;
}

std::vector<Plane> Piece::planes() const {
  if (contiguous())
    return {Plane::of(range)};
  std::vector<Plane> all{{range.begin, run, steps[0].count, steps[0].stride}};
  for (auto step = steps.begin() + 1; step != steps.end(); ++step)
    for (size_t index = 0, inner = all.size(); index < inner * (step->count - 1); ++index) {
      Plane next = all[index];
      next.start += step->stride;
      all.push_back(next);
    }
  return all;
}

std::vector<Piece> pieces_of(const acc2cuda_item &item) {
  std::vector<Piece> pieces;
  add_pieces(item, address(item.base), address(item.pointer), item.dimensions, pieces);
  return pieces;
}

} // namespace acc2cuda::runtime

acc2cuda_item acc2cuda_object(const char *name, void *address, size_t size) {
  return {name, address, nullptr, size, 0, {}};
}

acc2cuda_item acc2cuda_section(const char *name, void *base, void *pointer, size_t element_size,
                               ptrdiff_t first, ptrdiff_t count) {
  return acc2cuda_subsection({name, base, pointer, 0, 0, {}}, 0, element_size, first, count);
}

acc2cuda_item acc2cuda_subsection(acc2cuda_item item, int through_pointers, size_t element_size,
                                  ptrdiff_t first, ptrdiff_t count) {
  using namespace acc2cuda::runtime;
  if (item.rank == ACC2CUDA_MAX_RANK)
    fail(nullptr, format("a section of '%s' has more than %d dimensions", item.name, item.rank));
  if (through_pointers)
    item.dimensions[item.rank - 1].indirect = 1;
  item.dimensions[item.rank++] = {first, count, static_cast<ptrdiff_t>(element_size), 0};
  item.element_size = element_size;
  return item;
}
