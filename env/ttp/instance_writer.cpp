#include <algorithm>

#include "env/text/lines.hpp"
#include "env/ttp/reader.hpp"

namespace coevo::ttp {

std::string write_instance(const Data& data, const std::string& name,
                           const std::string& item_type) {
    using text::format_number;
    std::string title = name;
    std::ranges::replace_if(title, [](char c) { return static_cast<unsigned char>(c) < ' '; }, ' ');
    // The reference evaluator expects these lines, in this order.
    std::string file = "PROBLEM NAME: \t" + title + "\nKNAPSACK DATA TYPE: " + item_type;
    file += "\nDIMENSION:\t" + format_number(data.num_cities());
    file += "\nNUMBER OF ITEMS: \t" + format_number(data.num_items());
    file += "\nCAPACITY OF KNAPSACK: \t" + format_number(data.capacity);
    file += "\nMIN SPEED: \t" + format_number(data.min_speed);
    file += "\nMAX SPEED: \t" + format_number(data.max_speed);
    file += "\nRENTING RATIO: \t" + format_number(data.rent);
    file += "\nEDGE_WEIGHT_TYPE:\t";
    file += data.rounding == tsp::Rounding::nearest ? "EUC_2D" : "CEIL_2D";
    file += "\nNODE_COORD_SECTION\t(INDEX, X, Y): \n";
    const auto add_row = [&](int index, std::initializer_list<double> values) {
        file += std::to_string(index);
        for (const double value : values) file += '\t' + format_number(value);
        file += '\n';
    };
    for (int city = 0; city < data.num_cities(); ++city)
        add_row(city + 1, {data.cities[city].x, data.cities[city].y});
    file += "ITEMS SECTION\t(INDEX, PROFIT, WEIGHT, ASSIGNED NODE NUMBER): \n";
    for (const Data::Item& item : data.items)
        add_row(item.label, {item.profit, item.weight, item.city + 1.0});
    return file;
}

}  // namespace coevo::ttp
