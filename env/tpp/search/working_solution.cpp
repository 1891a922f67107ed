#include <algorithm>
#include <coevo/tpp.hpp>
#include <limits>

#include "env/tpp/search/plans.hpp"
#include "env/tpp/search/state.hpp"

// The checked face of kernel::State.
namespace coevo::tpp {
namespace {

using kernel::State;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int work_per_call = 2;

const kernel::Route& route_of(const State* state) {
    charge(work_per_call);
    return state->route();
}

bool visits(const State* state, const char* what, int market) {
    check_range(what, market, 0, state->model->markets - 1);
    return route_of(state).visits(market);
}

bool is_run(const State* state, int first, int count) {
    const int size = route_of(state).size();
    return first >= 1 && count >= 1 && count <= size - first;
}

bool is_position(const State* state, int position) {
    return position >= 0 && position < state->route().size();
}

bool may_swap(const State* state, int out, int in) {
    const bool leaves = visits(state, "swap(): out", out) && out != 0;
    return !visits(state, "swap(): in", in) && leaves;
}

bool may_reverse(const State* state, int first, int last) {
    return last < route_of(state).size() && first >= 1 && first <= last;
}

bool may_relocate(const State* state, int first, int count, int after) {
    return is_run(state, first, count) && is_position(state, after) &&
           (after < first || after >= first + count);
}

/// How many of `count` positions from `first` on the tour has; 0 if `first` does not fit.
int run_length(const State* state, int first, int count) {
    return is_run(state, first, 1) ? std::clamp(count, 0, state->route().size() - first) : 0;
}

double tested(std::int64_t delta) {
    ++coevo_meter.moves_tested;
    return static_cast<double>(delta);
}

template <class Descent>
bool lowers(State* state, Descent descent) {
    const std::int64_t before = state->cost();
    charge(work_per_call);
    descent(*state);
    return state->cost() < before;
}

void charge_copy(const State& state) {
    charge(40 + 2 * state.now.copy_work() + state.model->markets * 3 / 2);
}

}  // namespace

WorkingSolution::WorkingSolution(FastEnv& env, const Tour& tour)
    : state_(new State(env.model_, env.rng, kernel::normalized(env.model_, tour))) {}

WorkingSolution::WorkingSolution(const WorkingSolution& other) : state_(new State(*other.state_)) {
    charge(500);
    charge_copy(*state_);
}

WorkingSolution& WorkingSolution::operator=(const WorkingSolution& other) {
    *state_ = *other.state_;
    charge_copy(*state_);
    return *this;
}

WorkingSolution::~WorkingSolution() {
    delete state_;
}

const Tour& WorkingSolution::tour() const {
    return route_of(state_).tour();
}

Plan WorkingSolution::plan() const {
    return kernel::cheapest_plan(*state_->model, tour());
}

int WorkingSolution::size() const {
    return route_of(state_).size();
}

int WorkingSolution::at(int position) const {
    const int count = size();
    return state_->route()
        .tour()[is_position(state_, position) ? position : (position % count + count) % count];
}

int WorkingSolution::position(int market) const {
    return visits(state_, "position(): market", market) ? state_->route().position(market) : -1;
}

bool WorkingSolution::visited(int market) const {
    return visits(state_, "visited(): market", market);
}

int WorkingSolution::random_visited() const {
    return at(1 + state_->rng->below(size() - 1));
}

int WorkingSolution::random_unvisited() const {
    const int markets = state_->model->markets;
    if (size() == markets) return 0;
    while (true) {
        const int market = state_->rng->below(markets);
        charge(5);
        if (!state_->route().visits(market)) return market;
    }
}

double WorkingSolution::cost() const {
    charge(work_per_call);
    return static_cast<double>(state_->cost());
}

double WorkingSolution::travel_cost() const {
    return static_cast<double>(route_of(state_).length());
}

double WorkingSolution::purchase_cost() const {
    return static_cast<double>(state_->now.holdings.cost -
                               std::int64_t{shortage()} * state_->model->catalog.penalty);
}

int WorkingSolution::shortage() const {
    charge(work_per_call);
    return state_->now.holdings.shortage;
}

int WorkingSolution::missing(int product) const {
    check_range("missing(): product", product, 0, state_->model->products - 1);
    charge(work_per_call);
    return kernel::missing(state_->model->catalog, state_->now.holdings, product);
}

bool WorkingSolution::feasible() const {
    return shortage() == 0;
}

double WorkingSolution::add_delta(int market) const {
    if (visits(state_, "add_delta(): market", market)) return infinity;
    return tested(state_->add_delta(market));
}

bool WorkingSolution::add(int market) {
    if (visits(state_, "add(): market", market)) return false;
    state_->add(market);
    return true;
}

double WorkingSolution::insert_delta(int market, int after) const {
    if (visits(state_, "insert_delta(): market", market) || !is_position(state_, after))
        return infinity;
    return tested(state_->route().insertion_detour(market, after) - state_->saving(market));
}

bool WorkingSolution::insert(int market, int after) {
    if (visits(state_, "insert(): market", market) || !is_position(state_, after)) return false;
    state_->insert(market, after);
    return true;
}

double WorkingSolution::drop_delta(int market) const {
    if (!visits(state_, "drop_delta(): market", market) || market == 0) return infinity;
    return tested(state_->drop_delta(market));
}

bool WorkingSolution::drop(int market) {
    if (!visits(state_, "drop(): market", market) || market == 0) return false;
    state_->drop(market);
    return true;
}

double WorkingSolution::swap_delta(int out, int in) const {
    if (!may_swap(state_, out, in)) return infinity;
    return tested(state_->swap_travel_delta(out, in) + state_->swap_purchase_delta(out, in));
}

bool WorkingSolution::swap(int out, int in) {
    if (!may_swap(state_, out, in)) return false;
    state_->drop(out);
    state_->add(in);
    return true;
}

double WorkingSolution::drop_run_delta(int first, int count) const {
    const int length = run_length(state_, first, count);
    return length > 0 ? tested(state_->drop_run_delta(first, length)) : infinity;
}

bool WorkingSolution::drop_run(int first, int count) {
    const int length = run_length(state_, first, count);
    if (length > 0) state_->drop_run(first, length);
    return length > 0;
}

double WorkingSolution::two_opt_delta(int first, int last) const {
    if (!may_reverse(state_, first, last)) return infinity;
    return tested(state_->route().reversal_delta(first, last));
}

bool WorkingSolution::two_opt(int first, int last) {
    if (!may_reverse(state_, first, last)) return false;
    state_->reverse(first, last);
    return true;
}

double WorkingSolution::or_opt_delta(int first, int count, int after, bool reversed) const {
    if (!may_relocate(state_, first, count, after)) return infinity;
    return tested(state_->route().relocation_delta(first, count, after, reversed));
}

bool WorkingSolution::or_opt(int first, int count, int after, bool reversed) {
    if (!may_relocate(state_, first, count, after)) return false;
    const int end = first + count;
    if (reversed) state_->reverse(first, end - 1);
    if (after >= end) state_->rotate(first, end, after + 1);
    if (after < first - 1) state_->rotate(after + 1, first, end);
    return true;
}

double WorkingSolution::detour(int market) const {
    if (!visits(state_, "detour(): market", market)) return state_->insertion(market).detour;
    const kernel::Route& route = state_->route();
    return market == 0 ? 0 : static_cast<double>(-route.removal_delta(route.position(market), 1));
}

double WorkingSolution::saving(int market) const {
    check_range("saving(): market", market, 0, state_->model->markets - 1);
    return market == 0 ? 0 : tested(state_->saving(market));
}

void WorkingSolution::commit() {
    state_->commit();
}

void WorkingSolution::undo() {
    state_->undo();
}

void WorkingSolution::lock(int market) {
    check_range("lock(): market", market, 0, state_->model->markets - 1);
    charge(2 * work_per_call);
    state_->locked.push(market);
}

void WorkingSolution::unlock_all() {
    state_->unlock_all();
}

void WorkingSolution::repair(double noise) {
    charge(work_per_call);
    kernel::repair(*state_, noise > 0 ? std::min(noise, 1e6) : 0);
}

bool WorkingSolution::improve_tour() {
    return lowers(state_, kernel::improve_tour);
}

bool WorkingSolution::improve(int breadth) {
    return lowers(state_, [&](State& state) { kernel::improve(state, breadth); });
}

bool WorkingSolution::improve_all(int breadth) {
    return lowers(state_, [&](State& state) { kernel::improve_all(state, breadth); });
}

bool WorkingSolution::optimize_tour(int kicks) {
    return lowers(state_, [&](State& state) { kernel::optimize_tour(state, std::max(0, kicks)); });
}

}  // namespace coevo::tpp
