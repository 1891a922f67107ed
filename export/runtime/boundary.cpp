#include "export/runtime/boundary.hpp"

#include <cxxabi.h>

#include <cmath>
#include <cstdio>

#include "export/runtime/fork_guard.hpp"

// A program that links the libraries of two problems gets one coevo_last_error. The message is
// exported too, so that the dynamic loader has both libraries write to the same one.
extern "C" {
__attribute__((visibility("default"))) __thread char coevo_error_text[1024];

const char* coevo_last_error() {
    return coevo_error_text;
}
}

namespace coevo::library {
namespace {

int conclude(int code, const char* message) {
    std::snprintf(coevo_error_text, sizeof coevo_error_text, "%s", message);
    return code;
}

[[noreturn]] void refuse(double value, double low, double high, const char* name, long index,
                         const char* kind) {
    char cause[160];
    std::snprintf(cause, sizeof cause, " is %.17g, but must be a %s from %.16g to %.16g", value,
                  kind, low, high);
    throw InputError(name + (index < 0 ? "" : " " + std::to_string(index)) + cause);
}

}  // namespace

int report(void (*work)(const void*), const void* closure) {
    watch_forks();
    try {
        work(closure);
        return conclude(COEVO_OK, "");
    } catch (const Infeasible& error) {
        return conclude(COEVO_ERROR_INFEASIBLE, error.what());
    } catch (const InputError& error) {
        return conclude(COEVO_ERROR_INPUT, error.what());
    } catch (const std::bad_alloc&) {
        return conclude(COEVO_ERROR_SYSTEM, "out of memory");
    } catch (const std::exception& error) {
        return conclude(COEVO_ERROR_SYSTEM, error.what());
    } catch (abi::__forced_unwind&) {
        throw;  // pthread_exit in the callback, which is how Python ends a daemon thread.
    } catch (...) {
        return conclude(COEVO_ERROR_SYSTEM, "an exception of unknown type was thrown");
    }
}

void check_number(double value, double low, double high, const char* name, long index) {
    if (!(value >= low && value <= high)) refuse(value, low, high, name, index, "number");
}

void check_whole(double value, double low, double high, const char* name, long index) {
    if (!(value >= low && value <= high) || value != std::floor(value))
        refuse(value, low, high, name, index, "whole number");
}

}  // namespace coevo::library
