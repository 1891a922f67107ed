#include <coevo/ttp.hpp>

#include "env/ttp/search/block_search.hpp"
#include "env/ttp/search/context.hpp"
#include "env/ttp/search/item_search.hpp"
#include "env/ttp/search/repacking.hpp"
#include "env/ttp/search/route_search.hpp"

// The checked front of the kernels: arguments are tested here and trusted below.
namespace coevo::ttp {
namespace {

using detail::Move;
using detail::Search;
using detail::State;

void check_index(const char* what, int value, int size) {
    charge(2);
    check_range(what, value, 0, size - 1);
}

/// An item move's items, in the order of their positions.
struct Flips {
    Flips(const State& state, const Move& move)
        : items{move.first, move.last}, count(move.kind == detail::two_items ? 2 : 1) {
        if (state.item_position(items[0]) > state.item_position(items[1]))
            std::swap(items[0], items[1]);
    }
    std::span<int> span() { return {items.data(), count}; }

    std::array<int, 2> items;
    std::size_t count;
};

template <class Method>
[[gnu::always_inline]] inline double gain_of(const State& state, const Move& move) {
    ++coevo_meter.moves_tested;
    if (move.on_route()) return detail::route_gain<Method>(state, move);
    if (move.kind == detail::none) return detail::impossible;
    return detail::flips_gain<Method>(state, Flips(state, move).span());
}

template <class Action>
double gain_from(const Search& search, Action action) {
    const double before = search.state.objective();
    action();
    return std::max(0.0, search.state.objective() - before);
}

void check_city_or_any(const char* what, const Search& search, int city) {
    check_range(what, city, -1, search.state.size() - 1);
}

}  // namespace

WorkingSolution::WorkingSolution(FastEnv& env, const Tour& tour, const Packing& packing) {
    env.context_.model.require_solution("WorkingSolution", tour, packing);
    search_ = new Search(env.context_.model, env.rng, tour, packing);
}

WorkingSolution::WorkingSolution(const WorkingSolution& other)
    : search_(new Search(*other.search_)) {
    charge(800 + std::int64_t{5} * search_->state.size() + search_->state.model().m / 4);
}

WorkingSolution& WorkingSolution::operator=(const WorkingSolution& other) {
    *search_ = *other.search_;
    charge(200 + std::int64_t{3} * search_->state.size() + search_->state.model().m / 4);
    return *this;
}

WorkingSolution::~WorkingSolution() {
    delete search_;
}

void WorkingSolution::assign(const Tour& tour, const Packing& packing) {
    search_->state.model().require_solution("assign", tour, packing);
    search_->assign(tour, packing);
}

void WorkingSolution::restart(const Tour& tour) {
    search_->state.model().require_tour("restart", tour);
    detail::restart(*search_, tour);
}

const Tour& WorkingSolution::tour() const {
    return search_->state.tour();
}
const Packing& WorkingSolution::packing() const {
    return search_->state.packing();
}
double WorkingSolution::objective() const {
    return search_->state.objective();
}
double WorkingSolution::length() const {
    return search_->state.total().length;
}
double WorkingSolution::weight() const {
    return search_->state.load(search_->state.size() - 1);
}

int WorkingSolution::city_at(int position) const {
    check_index("the position of city_at", position, search_->state.size());
    return search_->state.city(position);
}

int WorkingSolution::position_of(int city) const {
    check_index("the city of position_of", city, search_->state.size());
    return search_->state.position(city);
}

bool WorkingSolution::picked(int item) const {
    check_index("the item of picked", item, search_->state.model().m);
    return search_->state.picked(item);
}

double WorkingSolution::load_at(int position) const {
    check_index("the position of load_at", position, search_->state.size());
    return search_->state.load(position);
}

double WorkingSolution::remaining_distance(int position) const {
    check_index("the position of remaining_distance", position, search_->state.size());
    return length() - search_->state.before(position).length;
}

double WorkingSolution::carry_cost(int position) const {
    check_index("the position of carry_cost", position, search_->state.size());
    return search_->state.carry_cost(position);
}

double WorkingSolution::item_value(int item) const {
    check_index("the item of item_value", item, search_->state.model().m);
    return search_->state.item_value(item);
}

double WorkingSolution::capacity_price() {
    search_->margin.keep_fresh(search_->state);
    return search_->margin.price();
}

double WorkingSolution::edge_cost() const {
    return search_->state.edge_cost();
}

TtpMove WorkingSolution::reversal(int first, int last) const {
    const int n = search_->state.size();
    check_range("the first position of reversal", first, 1, n - 1);
    check_range("the last position of reversal", last, first, n - 1);
    return Search::wrap({detail::reverse, first, 0, last});
}

TtpMove WorkingSolution::shift(int first, int last, int after, bool reversed) const {
    const int n = search_->state.size();
    check_range("the first position of shift", first, 1, n - 1);
    check_range("the last position of shift", last, first, n - 1);
    check_index("the position `after` of shift", after, n);
    return Search::wrap(detail::shift_move(first, last, after, reversed));
}

TtpMove WorkingSolution::flip(int item) const {
    check_index("the item of flip", item, search_->state.model().m);
    return Search::wrap({detail::one_item, item, 0, item});
}

TtpMove WorkingSolution::flip(int item, int other) const {
    check_index("the first item of flip", item, search_->state.model().m);
    check_index("the second item of flip", other, search_->state.model().m);
    return Search::wrap({item == other ? detail::none : detail::two_items, item, 0, other});
}

TtpMove WorkingSolution::random_2opt(int city) {
    check_city_or_any("the city of random_2opt", *search_, city);
    return Search::wrap(detail::random_2opt(*search_, city));
}

TtpMove WorkingSolution::random_or_opt(int max_segment, int city) {
    check_city_or_any("the city of random_or_opt", *search_, city);
    return Search::wrap(detail::random_or_opt(*search_, max_segment, city));
}

TtpMove WorkingSolution::random_3opt(int city) {
    check_city_or_any("the city of random_3opt", *search_, city);
    return Search::wrap(detail::random_3opt(*search_, city));
}

TtpMove WorkingSolution::random_bridge(int max_segment, int city) {
    check_city_or_any("the city of random_bridge", *search_, city);
    return Search::wrap(detail::random_bridge(*search_, max_segment, city));
}

int WorkingSolution::random_long_edge() {
    const State& state = search_->state;
    const double target = search_->rng->uniform() * length();
    int position = 0;
    for (int step = static_cast<int>(std::bit_floor<unsigned>(state.size())); step > 0; step /= 2) {
        charge(4);
        if (position + step < state.size() && state.before(position + step).length <= target)
            position += step;
    }
    return position;
}

int WorkingSolution::random_marginal_item() {
    const int m = search_->state.model().m;
    if (m == 0) return -1;
    charge(6);
    detail::Margin& margin = search_->margin;
    margin.keep_fresh(search_->state);
    const int weak = static_cast<int>(margin.weakest().size());
    const int count = weak + static_cast<int>(margin.strongest().size());
    if (count == 0) return search_->rng->below(m);
    const int k = search_->rng->below(count);
    return k < weak ? margin.weakest()[k] : margin.strongest()[k - weak];
}

double WorkingSolution::bound(TtpMove move) const {
    return gain_of<detail::Bounded>(search_->state, Search::unwrap(move)) + search_->state.noise();
}

double WorkingSolution::gain(TtpMove move) const {
    return gain_of<detail::Exact>(search_->state, Search::unwrap(move));
}

double WorkingSolution::length_change(TtpMove wrapped) const {
    const Move move = Search::unwrap(wrapped);
    const State& state = search_->state;
    charge(6);
    if (!move.on_route()) return 0;
    return move.with_pieces([&](const auto& pieces) {
        int previous = state.city(move.first - 1);
        double change = -state.edge(move.first - 1);
        for (const detail::Piece& piece : pieces) {
            change += state.model().distance(previous, state.city(piece.head()));
            change -= state.edge(piece.last);
            previous = state.city(piece.tail());
        }
        return change + state.model().distance(previous, state.city_after(move.last));
    });
}

bool WorkingSolution::try_move(TtpMove wrapped, double min_gain) {
    const Move move = Search::unwrap(wrapped);
    if (move.on_route()) return search_->try_route(move, min_gain);
    return move.kind != detail::none &&
           search_->try_flips(Flips(search_->state, move).span(), min_gain);
}

bool WorkingSolution::apply(TtpMove wrapped) {
    const Move move = Search::unwrap(wrapped);
    if (move.on_route())
        search_->apply_route(move);
    else if (bound(wrapped) > detail::impossible)
        search_->apply_flips(Flips(search_->state, move).span());
    else
        return false;
    return true;
}

bool WorkingSolution::try_exchange(int item, double min_gain) {
    check_index("the item of try_exchange", item, search_->state.model().m);
    return detail::try_exchange(*search_, item, min_gain);
}

double WorkingSolution::repack_estimate(TtpMove move) {
    return move.span() > 0 ? detail::repack_estimate(*search_, Search::unwrap(move)) : gain(move);
}

bool WorkingSolution::apply_with_repack(TtpMove wrapped) {
    // The price of capacity must come from before the move, when the packing suited the tour.
    search_->margin.keep_fresh(search_->state);
    if (!apply(wrapped)) return false;
    if (const Move move = Search::unwrap(wrapped); move.on_route())
        detail::repack(*search_, move.first, move.last);
    return true;
}

bool WorkingSolution::try_with_repack(TtpMove move, double min_gain) {
    State& state = search_->state;
    if (!(repack_estimate(move) > min_gain + state.noise())) return false;
    const double before = objective();
    const std::size_t awake = search_->awake.size();
    state.save(State::trial);
    apply_with_repack(move);
    if (objective() - before > min_gain + state.noise()) return true;
    state.restore(State::trial);
    search_->awake.truncate(awake);
    return false;
}

bool WorkingSolution::reorder(const Reordering& how) {
    check_city_or_any("the city of reorder", *search_, how.city);
    return detail::reorder(*search_, how);
}

bool WorkingSolution::recombine(const Tour& donor, double slack, double hope, int most_cycles) {
    search_->state.model().require_tour("recombine", donor);
    return detail::recombine(*search_, donor, slack, hope, most_cycles);
}

double WorkingSolution::descend_route(int neighbors, int max_segment, bool three_opt) {
    return gain_from(*search_, [&] {
        detail::descend(*search_, {std::max(1, neighbors), max_segment, three_opt, false});
    });
}

double WorkingSolution::descend(int neighbors, int max_segment, bool three_opt) {
    return gain_from(*search_, [&] {
        detail::descend(*search_, {std::max(1, neighbors), max_segment, three_opt, true});
    });
}

double WorkingSolution::descend_deep(int depth, int reach, int max_segment, bool three_opt) {
    return gain_from(*search_, [&] {
        detail::descend(*search_, {8, max_segment, three_opt, true, std::max(1, depth), reach});
    });
}

void WorkingSolution::wake(int city) {
    check_index("the city of wake", city, search_->state.size());
    search_->awake.push(city);
}

void WorkingSolution::wake_all() {
    search_->wake_all();
}

double WorkingSolution::repack() {
    return repack(0, search_->state.size() - 1);
}

double WorkingSolution::repack(int first, int last) {
    check_index("the first position of repack", first, search_->state.size());
    check_range("the last position of repack", last, first, search_->state.size() - 1);
    return gain_from(*search_, [&] { detail::repack(*search_, first, last); });
}

double WorkingSolution::descend_packing() {
    return gain_from(*search_, [&] { detail::descend_packing(*search_); });
}

double WorkingSolution::solve_marginal_items(int count) {
    return gain_from(*search_, [&] { detail::solve_marginal_items(*search_, count); });
}

void WorkingSolution::save() {
    search_->state.save(State::saved);
}

void WorkingSolution::undo() {
    search_->state.restore(State::saved);
    search_->awake.truncate(0);
}

}  // namespace coevo::ttp
