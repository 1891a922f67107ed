#include "env/user/search/neighbours.hpp"

#include <algorithm>

namespace coevo::general {
namespace {

constexpr double most_names = 1 << 18;

int name_of(double value) {
    return value >= 0 && value < most_names ? static_cast<int>(value) : -1;
}

}  // namespace

void Neighbours::index() {
    indexed_ = editor_.version();
    std::ranges::fill(numbers_, -1);
    const std::vector<double>& values = editor_.read(layer_, 0);
    int names = 0;
    for (int number = 0; number < std::ssize(values); ++number) {
        const int name = name_of(values[number]);
        if (name < 0) continue;
        if (name >= std::ssize(numbers_)) numbers_.resize(name + 1, -1);
        names += numbers_[name] < 0 ? 1 : 0;
        numbers_[name] = number;
    }
    charge(std::ssize(values) + std::ssize(numbers_) / 8);
    // One name may repeat, as the depot does in a tour of several trips.
    distinct_ = 3 * names >= 2 * std::ssize(values);
}

bool Neighbours::distinct() {
    if (indexed_ < 0) index();
    return distinct_;
}

int Neighbours::name_at(Spot spot) {
    return name_of(editor_.get(layer_, spot, 0));
}

std::optional<Spot> Neighbours::find(int name) {
    if (name < 0) return std::nullopt;
    for (;; index()) {
        const int number = name < std::ssize(numbers_) ? numbers_[name] : -1;
        if (number >= 0 && number < editor_.total(layer_))
            if (const Spot spot = editor_.spot(layer_, number); name_at(spot) == name) return spot;
        if (indexed_ == editor_.version()) return std::nullopt;
    }
}

int Neighbours::draw(int name, Rng& rng) const {
    if (name < 0 || name >= std::ssize(entries_)) return -1;
    return entries_[name][rng.below(static_cast<int>(entries_[name].size()))].name;
}

void Neighbours::remember(int name, int other, double loss) {
    if (name >= std::ssize(entries_)) entries_.resize(name + 1);
    auto& entries = entries_[name];
    if (const auto known = std::ranges::find(entries, other, &Entry::name); known != entries.end())
        known->loss += (loss < known->loss ? 0.7 : 0.05) * (loss - known->loss);
    else if (Entry& worst = *std::ranges::max_element(entries, {}, &Entry::loss); loss < worst.loss)
        worst = {other, loss};
}

void Neighbours::doubt(int name, int other, double loss) {
    if (name < 0 || name >= std::ssize(entries_)) return;
    for (Entry& entry : entries_[name])
        if (entry.name == other && entry.loss < loss) entry.loss += 0.05 * (loss - entry.loss);
}

void Neighbours::learn(int name, int other, double loss) {
    if (name < 0 || other < 0 || name == other) return;
    charge(20);
    remember(name, other, std::max(0.0, loss));
    remember(other, name, std::max(0.0, loss));
}

}  // namespace coevo::general
