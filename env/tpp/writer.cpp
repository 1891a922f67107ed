#include <algorithm>

#include "env/text/lines.hpp"
#include "env/tpp/reader.hpp"

namespace coevo::tpp {
namespace {

using std::to_string;

void write_coordinates(const Data& data, std::string& out) {
    out += "NODE_COORD_SECTION :\n";
    for (int market = 0; market < data.markets; ++market)
        out += to_string(market + 1) + ' ' + text::format_number(data.x[market]) + ' ' +
               text::format_number(data.y[market]) + '\n';
}

void write_offers(const Data& data, std::string& out) {
    out += "OFFER_SECTION :\n";
    auto listing = data.listings.begin();
    for (int market = 0; market < data.markets; ++market) {
        const auto end = std::find_if(listing, data.listings.end(),
                                      [&](const Listing& next) { return next.market != market; });
        out += to_string(market + 1) + ' ' + to_string(end - listing);
        for (; listing != end; ++listing)
            out += "  " + to_string(listing->product + 1) + ' ' + to_string(listing->price) + ' ' +
                   to_string(listing->quantity);
        out += '\n';
    }
}

void write_matrix(const Data& data, std::string& out) {
    out += "EDGE_WEIGHT_SECTION :\n";
    for (int from = 0; from < data.markets; ++from)
        for (int to = 0; to < data.markets; ++to)
            out += to_string(data.distance(from, to)) + (to + 1 < data.markets ? ' ' : '\n');
}

}  // namespace

std::string write_instance(const Data& data, const std::string& name) {
    std::string title = name;
    std::ranges::replace_if(title, [](unsigned char c) { return c < ' '; }, ' ');
    std::string out = "NAME : " + title + "\nTYPE : TPP\nDIMENSION : " + to_string(data.markets);
    out += data.matrix.empty()
               ? "\nEDGE_WEIGHT_TYPE : EUC_2D\n"
               : "\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\n";
    if (!data.x.empty()) write_coordinates(data, out);
    out += "DEMAND_SECTION :\n" + to_string(data.products()) + '\n';
    for (int product = 0; product < data.products(); ++product)
        out += to_string(product + 1) + ' ' + to_string(data.demand[product]) + '\n';
    write_offers(data, out);
    if (!data.matrix.empty()) write_matrix(data, out);
    return out + "EOF\n";
}

}  // namespace coevo::tpp
