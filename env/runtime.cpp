#include <coevo/runtime.hpp>

#include <limits>
#include <stdexcept>
#include <string>

#include "env/pacer.hpp"

using coevo::Pacer;

extern "C" {

CoevoMeter coevo_meter{0, std::numeric_limits<std::int64_t>::max(),
                       std::numeric_limits<std::int64_t>::max(), 0};

void coevo_meter_alarm() {
    if (Pacer* pacer = Pacer::current()) pacer->alarm();
}

bool coevo_share_spent() {
    return Pacer::current() != nullptr && Pacer::current()->share_spent();
}

double coevo_progress() {
    coevo::charge(2);
    return Pacer::current() != nullptr ? Pacer::current()->progress() : 0;
}

std::uint64_t coevo_seed() {
    return Pacer::current() != nullptr ? Pacer::current()->seed() : 0;
}

void coevo_out_of_range(const char* what, long value, long low, long high) {
    const std::string message = std::string(what) + " is " + std::to_string(value) + ", outside " +
                                std::to_string(low) + ".." + std::to_string(high);
    if (Pacer* pacer = Pacer::current()) pacer->host().abort(false, message);
    throw std::out_of_range(message);
}

void coevo_misuse(const char* message) {
    if (Pacer* pacer = Pacer::current()) pacer->host().abort(false, message);
    throw std::logic_error(message);
}
}
