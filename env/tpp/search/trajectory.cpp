#include "env/tpp/search/trajectory.hpp"

#include <algorithm>
#include <span>
#include <stdexcept>

#include "env/tpp/search/plans.hpp"
#include "env/tpp/search/start.hpp"
#include "env/turns.hpp"

namespace coevo::tpp {
namespace {

using TourOperator = Tour (*)(const Tour&, const Plan&, FastEnv&);
using PurchaseOperator = Plan (*)(const Tour&, const Plan&, FastEnv&);

constexpr int tour_component = 0;
constexpr double repair_share = 0.2;
constexpr std::size_t most_suggestions = 16;

template <class Suggestion>
std::span<const Suggestion> latest(const std::vector<Suggestion>& list) {
    return std::span(list).last(std::min(list.size(), most_suggestions));
}

WorkingSolution read_start(FastEnv& env, Pacer& pacer, std::string_view bytes) {
    const std::optional<SolutionData> given = decode_solution(bytes);
    if (!given) throw std::invalid_argument("not an encoded TPP solution");
    WorkingSolution start(env, given->tour);
    pacer.begin_share(repair_share);
    start.repair();
    return start;
}

/// Its plan is always the cheapest for its tour.
class PurchaserIncumbent final : public Incumbent {
public:
    PurchaserIncumbent(Pacer& pacer, const kernel::Model& model, FastEnv& env,
                       std::string_view start)
        : model_(model),
          pacer_(pacer),
          env_(env),
          current_(start.empty() ? kernel::construct_start(model, env, pacer)
                                 : read_start(env, pacer, start)) {}

    double merit() const override { return -current_.cost(); }
    Rng& rng() override { return env_.rng; }

    void propose(int component, void* function) override {
        // Assigning reuses the memory of the last copy.
        given_tour_ = tour_;
        given_plan_ = plan_;
        charge(20 + std::ssize(tour_) / 8 + 4 * model_.products + purchases_ / 4);
        if (component == tour_component)
            proposed_tour_ =
                reinterpret_cast<TourOperator>(function)(given_tour_, given_plan_, env_);
        else
            proposed_plan_ =
                reinterpret_cast<PurchaseOperator>(function)(given_tour_, given_plan_, env_);
    }

    void judge_proposal(int component) override {
        if (component == tour_component)
            judge(proposed_tour_);
        else
            judge(proposed_plan_);
    }

    void try_suggestions() override {
        SharedInformation& shared = env_.shared;
        for (const Tour& tour : latest(shared.candidate_tours))
            if (exists(tour) && tour != tour_) keep_if_better(WorkingSolution(env_, tour));
        for (const int market : latest(shared.add_markets))
            if (exists({&market, 1}))
                attempt(current_.add_delta(market), [&] { current_.add(market); });
        for (const int market : latest(shared.drop_markets))
            if (exists({&market, 1})) attempt_drop(market);
        for (const auto& [out, in] : latest(shared.swap_markets))
            if (exists({&out, 1}) && exists({&in, 1}))
                attempt(current_.swap_delta(out, in), [&] { current_.swap(out, in); });
        shared.candidate_tours.clear();
        shared.add_markets.clear();
        shared.drop_markets.clear();
        shared.swap_markets.clear();
    }

    void forget_shared() override { env_.shared = {}; }

    void meet(std::string_view solution) override {
        const std::optional<SolutionData> other = decode_solution(solution);
        if (other && other->tour != tour_) keep_if_better(WorkingSolution(env_, other->tour));
    }

    /// Drops the markets that cost more than they save.
    void polish() override {
        for (bool dropped = true; dropped && !share_spent();) {
            dropped = false;
            for (int position = current_.size() - 1; position > 0; --position)
                dropped = attempt_drop(current_.at(position)) || dropped;
        }
    }

    void publish() override {
        tour_ = current_.tour();
        plan_ = current_.plan();
        SolutionData solution{tour_, {}};
        for (int product = 0; product < model_.products; ++product)
            for (const Purchase& purchase : plan_[product])
                solution.purchases.push_back({product, purchase.market, purchase.quantity});
        purchases_ = std::ssize(solution.purchases);
        charge(300 + 6 * purchases_);
        pacer_.host().improved(encode(solution), current_.cost());
    }

private:
    void judge(const Tour& proposal) {
        charge(10 + std::ssize(proposal) / 8);
        if (proposal == tour_) return;
        if (const std::string defect = kernel::tour_defect(model_, proposal); !defect.empty())
            return pacer_.infeasible(defect);
        const WorkingSolution candidate(env_, proposal);
        if (candidate.feasible()) return keep_if_better(candidate);
        int product = 0;
        while (candidate.missing(product) == 0) ++product;
        pacer_.infeasible("the tour's markets leave product " + std::to_string(product) +
                          " short of its demand by " + std::to_string(candidate.missing(product)) +
                          "; repair the tour, or return the one that was given");
    }

    /// No plan is cheaper than the incumbent's, so a plan gains by leaving markets unused.
    void judge(const Plan& proposal) {
        const kernel::Bill bill = kernel::price_plan(model_, tour_, proposal);
        if (!bill.defect.empty()) return pacer_.infeasible(bill.defect);
        if (bill.shortage > 0)
            return pacer_.infeasible(
                "the plan leaves product " + std::to_string(bill.short_product) +
                " short of its demand of " + std::to_string(model_.demand[bill.short_product]));
        std::vector<bool> used(model_.markets);
        for (const std::vector<Purchase>& purchases : proposal) {
            for (const Purchase& purchase : purchases)
                if (purchase.quantity > 0) used[purchase.market] = true;
            charge(2 + 2 * std::ssize(purchases));
        }
        Tour rest = tour_;
        if (std::erase_if(rest, [&](int market) { return market != 0 && !used[market]; }) > 0)
            keep_if_better(WorkingSolution(env_, rest));
    }

    void keep_if_better(const WorkingSolution& candidate) {
        if (candidate.feasible() && candidate.cost() < current_.cost()) current_ = candidate;
    }

    /// Applies `move` if its delta is negative and the result is feasible.
    template <class Move>
    bool attempt(double delta, Move move) {
        if (delta >= 0) return false;
        current_.commit();
        move();
        if (current_.feasible()) return true;
        current_.undo();
        return false;
    }

    bool attempt_drop(int market) {
        return attempt(current_.drop_delta(market), [&] { current_.drop(market); });
    }

    /// A suggestion that names a market that does not exist is reported and passed over.
    bool exists(std::span<const int> markets) {
        const auto stray = std::ranges::find_if(
            markets, [&](int market) { return market < 0 || market >= model_.markets; });
        if (stray == markets.end()) return true;
        pacer_.infeasible("a suggestion in env.shared names market " + std::to_string(*stray) +
                          ", outside 0.." + std::to_string(model_.markets - 1));
        return false;
    }

    const kernel::Model& model_;
    Pacer& pacer_;
    FastEnv& env_;
    WorkingSolution current_;
    // As last published.
    Tour tour_;
    Plan plan_;
    std::int64_t purchases_ = 0;
    // To and from the last operator.
    Tour given_tour_;
    Plan given_plan_;
    Tour proposed_tour_;
    Plan proposed_plan_;
};

}  // namespace

void run_trajectory(const TrajectoryCall& call, TrajectoryHost& host) {
    const Data data = decode_data(call.instance);
    const std::int64_t markets = data.markets;
    Pacer pacer(call, host, 2'000'000 + 200 * markets * (markets + data.products()));
    const kernel::Model model(data);
    FastEnv env = model.make_env();
    env.rng = Rng(call.seed);
    PurchaserIncumbent incumbent(pacer, model, env, call.start);
    take_turns(call, pacer, incumbent);
}

}  // namespace coevo::tpp
