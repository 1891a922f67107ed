#include "env/tpp/generator.hpp"

#include <algorithm>
#include <array>
#include <coevo/runtime.hpp>
#include <numeric>

#include "base/errors.hpp"
#include "env/text/lines.hpp"

namespace coevo::tpp {
namespace {

struct Range {
    int low;
    int high;
};

struct Kind {
    std::string_view name;
    Range price;
    int largest_supply;  ///< 1 means unit demand.
    Range distance;      ///< {0, 0} means points in a square.
    bool symmetric;
    bool widely_sold;
};

constexpr std::array<Kind, 5> kinds{{{"class3", {1, 10}, 1, {0, 0}, true, false},
                                     {"class4", {0, 10}, 15, {0, 0}, true, false},
                                     {"class2", {0, 70}, 1, {1, 80}, true, false},
                                     {"asymmetric", {20, 30}, 10, {1, 80}, false, false},
                                     {"paper", {1, 100}, 1, {0, 0}, true, true}}};

/// Limited supply is the hardest kind, so it comes most often.
constexpr std::array<std::string_view, 8> mix{"class4", "class3", "class4", "class2",
                                              "class4", "paper",  "class4", "asymmetric"};

/// Demand is 1 - lambda of the whole supply. The middle values leave most to choose.
constexpr std::array<double, 8> lambdas{0.5, 0.7, 0.8, 0.8, 0.9, 0.9, 0.95, 0.99};
constexpr double paper_availability = 0.8;
constexpr int side = 1000;

int draw(Rng& rng, Range range) {
    return range.low + rng.below(range.high - range.low + 1);
}

const Kind& find_kind(const std::string& name) {
    for (const Kind& kind : kinds)
        if (kind.name == name) return kind;
    throw InputError("there is no TPP kind " + text::quote(name) +
                     "; the kinds are class2, class3, class4, asymmetric and paper");
}

void place_markets(Data& data, const Kind& kind, Rng& rng) {
    const int n = data.markets;
    if (kind.distance.high == 0) {
        for (int market = 0; market < n; ++market) {
            data.x.push_back(draw(rng, {0, side}));
            data.y.push_back(draw(rng, {0, side}));
        }
        return;
    }
    data.matrix.resize(static_cast<std::size_t>(n) * n);
    for (int a = 0; a < n; ++a) {
        for (int b = 0; b < a; ++b) {
            const int there = data.matrix[a * n + b] = draw(rng, kind.distance);
            data.matrix[b * n + a] = kind.symmetric ? there : draw(rng, kind.distance);
        }
    }
}

int count_sellers(const Kind& kind, int markets, Rng& rng) {
    if (!kind.widely_sold) return draw(rng, {1, std::max(1, markets - 2)});
    int count = 0;
    for (int market = 1; market < markets; ++market)
        count += rng.uniform() < paper_availability ? 1 : 0;
    return std::max(1, count);
}

void stock_markets(Data& data, const Kind& kind, int products, Rng& rng) {
    const double lambda = lambdas[rng.below(lambdas.size())];
    std::vector<int> markets(data.markets - 1);
    std::iota(markets.begin(), markets.end(), 1);
    for (int product = 0; product < products; ++product) {
        int supply = 0;
        for (int i = 0, sellers = count_sellers(kind, data.markets, rng); i < sellers; ++i) {
            std::swap(markets[i], markets[draw(rng, {i, data.markets - 2})]);
            data.listings.push_back(
                {markets[i], product, draw(rng, kind.price), draw(rng, {1, kind.largest_supply})});
            supply += data.listings.back().quantity;
        }
        data.demand.push_back(
            kind.largest_supply == 1 ? 1 : static_cast<int>(std::ceil((1.0 - lambda) * supply)));
    }
    std::ranges::sort(data.listings, {}, [](const Listing& listing) {
        return std::pair(listing.market, listing.product);
    });
}

}  // namespace

std::string kind_of(const GenerateRequest& request) {
    if (!request.kind.empty()) return request.kind;
    return std::string(mix[static_cast<unsigned>(request.index) % mix.size()]);
}

Data generate(const GenerateRequest& request, int products) {
    const Kind& kind = find_kind(kind_of(request));
    if (request.size < 1 || request.size > max_markets)
        throw InputError("a TPP instance has 1 to " + std::to_string(max_markets) +
                         " markets, not " + std::to_string(request.size));
    Rng rng(Rng(Rng(request.seed)() + request.size)() + request.index);
    rng = Rng(rng());
    Data data;
    data.markets = request.size;
    place_markets(data, kind, rng);
    // TPPLIB has 50, 100, 150 or 200 products; tiny instances get fewer.
    const int step = std::min(50, request.size);
    if (products == 0)
        products = kind.widely_sold ? std::min(request.size, 200) : step * draw(rng, {1, 4});
    if (data.markets > 1) stock_markets(data, kind, products, rng);
    return data;
}

}  // namespace coevo::tpp
