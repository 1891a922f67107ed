#include <sstream>

#include "data/examples/location-routing/problem.hpp"
#include "tests/user/commands.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;

constexpr double impossible = std::numeric_limits<double>::infinity();
constexpr int customers = 5;

/// The vehicle and the depots are small, so that both limits bind.
std::string tiny_instance(std::uint64_t seed) {
    Rng rng(seed);
    std::ostringstream out;
    out << "vehicle 30 20\n";
    for (int depot = 0; depot < 3; ++depot)
        out << "depot " << rng.below(100) << ' ' << rng.below(100) << ' ' << 40 + rng.below(30)
            << ' ' << rng.below(90) << '\n';
    for (int customer = 0; customer < customers; ++customer)
        out << "customer " << rng.below(100) << ' ' << rng.below(100) << ' ' << 5 + rng.below(16)
            << '\n';
    return out.str();
}

problem::Instance parsed(const std::string& text) {
    Input in(text, "tiny");
    return problem::read_instance(in);
}

/// The optimum by recursion over sets of customers. It uses none of the example's functions.
class BruteForce {
public:
    explicit BruteForce(const problem::Instance& instance) : instance_(instance) {}

    double optimum(unsigned set = (1U << customers) - 1, std::size_t index = 0) const {
        if (set == 0) return 0;
        if (index == instance_.depots.size()) return impossible;
        const problem::Depot& depot = instance_.depots[index];
        double best = optimum(set, index + 1);
        for (unsigned part = set; part != 0; part = (part - 1) & set)
            if (demand(part) <= depot.capacity)
                best = std::min(
                    best, depot.opening_cost + trips(depot, part) + optimum(set ^ part, index + 1));
        return best;
    }

private:
    int demand(unsigned set) const {
        int sum = 0;
        for (int c = 0; c < customers; ++c)
            sum += (set >> c & 1) ? instance_.customers[c].demand : 0;
        return sum;
    }

    double trips(const problem::Depot& depot, unsigned set) const {
        double best = set == 0 ? 0 : impossible;
        for (unsigned part = set; part != 0; part = (part - 1) & set)
            if (demand(part) <= instance_.vehicle_capacity)
                best = std::min(best, instance_.trip_cost + drive(depot, depot.x, depot.y, part) +
                                          trips(depot, set ^ part));
        return best;
    }

    double drive(const problem::Depot& depot, double x, double y, unsigned set) const {
        double best = set == 0 ? std::hypot(x - depot.x, y - depot.y) : impossible;
        for (int c = 0; c < customers; ++c) {
            const problem::Customer& next = instance_.customers[c];
            if (set >> c & 1)
                best = std::min(best, std::hypot(x - next.x, y - next.y) +
                                          drive(depot, next.x, next.y, set ^ (1U << c)));
        }
        return best;
    }

    const problem::Instance& instance_;
};

/// The best score among all routings that extend `partial`, feasible by the example's own check.
double best_accepted(const problem::Instance& instance, const problem::Solution& partial,
                     int next) {
    if (next == customers)
        return check_solution(instance, partial).empty() ? score_solution(instance, partial)
                                                         : impossible;
    double best = impossible;
    for (int depot = 0; depot < instance.num_depots(); ++depot) {
        const std::vector<problem::Trip>& trips = partial.routing[depot];
        for (std::size_t trip = 0; trip <= trips.size(); ++trip) {
            const int stops = trip < trips.size() ? static_cast<int>(trips[trip].size()) : 0;
            for (int stop = 0; stop <= stops; ++stop) {
                problem::Solution grown = partial;
                grown.location[depot] = 1;
                grown.assignment.push_back(depot);
                if (trip == trips.size()) grown.routing[depot].emplace_back();
                problem::Trip& visits = grown.routing[depot][trip];
                visits.insert(visits.begin() + stop, next);
                best = std::min(best, best_accepted(instance, grown, next + 1));
            }
        }
    }
    return best;
}

TEST(LocationRouting, ItsCheckAndScorerHaveTheBruteForceOptimum) {
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const problem::Instance instance = parsed(tiny_instance(seed));
        const problem::Solution empty{problem::Location(3), {}, problem::Routing(3)};
        EXPECT_NEAR(best_accepted(instance, empty, 0), BruteForce(instance).optimum(), 1e-9)
            << seed;
    }
}

TEST(LocationRouting, ItsSeedsReachTheBruteForceOptimum) {
    const TempFolder folder;
    const fs::path example = source_dir() / "data/examples/location-routing";
    for (const fs::path seed :
         {"location/2-rebuild.cpp", "assignment/2-ruin-and-recreate.cpp", "routing/1-reinsert.cpp"})
        folder.write(seed.parent_path().string() + ".cpp", read_file(example / "seeds" / seed));
    for (std::uint64_t seed = 1; seed <= 4; ++seed) {
        const std::string text = tiny_instance(seed);
        const std::string solved =
            output_of({"solve", folder.write("tiny.lrp", text), "--problem", example, "--pair",
                       folder.path(), "--work", "2e7", "--jobs", "1", "--json"});
        EXPECT_NEAR(number_in(solved, "objective"), BruteForce(parsed(text)).optimum(), 1e-9)
            << seed;
    }
}

}  // namespace
}  // namespace coevo::test
