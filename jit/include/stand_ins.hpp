#pragma once
#pragma clang system_header

// Compiled into every object. The compiler sends calls of NAME to coevo_stand_in_NAME, so that a
// result depends on the seed and the work done, and never on the moment or the CPU.

#include <coevo/math.hpp>
#include <coevo/runtime.hpp>

#include "elementary_functions.hpp"

#define COEVO_STAND_IN(result, name) extern "C" [[gnu::used]] inline result coevo_stand_in_##name

namespace coevo_stand_ins {

COEVO_STAND_IN(double, exp)(double x) {
    return coevo::portable_exp(x);
}
COEVO_STAND_IN(double, log)(double x) {
    return coevo::portable_log(x);
}
COEVO_STAND_IN(double, pow)(double x, double y) {
    return y == 2 ? x * x : coevo::portable_pow(x, y);
}
COEVO_STAND_IN(double, exp2)(double x) {
    return coevo::portable_pow(2, x);
}
COEVO_STAND_IN(double, exp10)(double x) {
    return coevo::portable_pow(10, x);
}
COEVO_STAND_IN(double, expm1)(double x) {
    return exp_minus_one(x);
}
COEVO_STAND_IN(double, log2)(double x) {
    return binary_log(x);
}
COEVO_STAND_IN(double, log10)(double x) {
    return decimal_log(x);
}
COEVO_STAND_IN(double, log1p)(double x) {
    return log_one_plus(x);
}
COEVO_STAND_IN(double, cbrt)(double x) {
    return cube_root(x);
}
COEVO_STAND_IN(double, hypot)(double x, double y) {
    return hypotenuse(x, y);
}
COEVO_STAND_IN(double, sin)(double x) {
    return sine(x, 0);
}
COEVO_STAND_IN(double, cos)(double x) {
    return sine(x, 1);
}
COEVO_STAND_IN(double, tan)(double x) {
    return sine(x, 0) / sine(x, 1);
}
COEVO_STAND_IN(double, atan)(double x) {
    return angle(x, 1);
}
COEVO_STAND_IN(double, atan2)(double y, double x) {
    return angle(y, x);
}
COEVO_STAND_IN(double, asin)(double x) {
    return angle(x, __builtin_sqrt((1 - x) * (1 + x)));
}
COEVO_STAND_IN(double, acos)(double x) {
    return angle(__builtin_sqrt((1 - x) * (1 + x)), x);
}
COEVO_STAND_IN(double, sinh)(double x) {
    return (exp_minus_one(x) - exp_minus_one(-x)) / 2;
}
COEVO_STAND_IN(double, cosh)(double x) {
    return (exp_minus_one(x) + exp_minus_one(-x)) / 2 + 1;
}
COEVO_STAND_IN(double, tanh)(double x) {
    return hyperbolic_tangent(x);
}
COEVO_STAND_IN(double, asinh)(double x) {
    return inverse_hyperbolic_sine(x);
}
COEVO_STAND_IN(double, acosh)(double x) {
    return inverse_hyperbolic_sine(__builtin_sqrt(x - 1) * __builtin_sqrt(x + 1));
}
COEVO_STAND_IN(double, atanh)(double x) {
    return (log_one_plus(x) - log_one_plus(-x)) / 2;
}
COEVO_STAND_IN(double, erf)(double x) {
    return error_function(x);
}
COEVO_STAND_IN(double, erfc)(double x) {
    return error_complement(x);
}
COEVO_STAND_IN(double, lgamma)(double x) {
    return log_gamma(x);
}
COEVO_STAND_IN(double, tgamma)(double x) {
    return gamma_function(x);
}

// The process must not keep pointers into code that may be unmapped, so each object keeps its own
// list of static destructors, which its finaliser runs.
struct ExitHandler {
    void (*function)(void*);
    void* argument;
    ExitHandler* next;
};
inline ExitHandler* exit_handlers = nullptr;

COEVO_STAND_IN(int, __cxa_atexit)(void (*function)(void*), void* argument, void*) {
    exit_handlers = new ExitHandler{function, argument, exit_handlers};
    return 0;
}
COEVO_STAND_IN(int, __cxa_thread_atexit)(void (*function)(void*), void* argument, void* owner) {
    return coevo_stand_in___cxa_atexit(function, argument, owner);
}
extern "C" [[gnu::used]] inline void coevo_run_exit_handlers() {
    while (ExitHandler* last = exit_handlers) {
        exit_handlers = last->next;
        last->function(last->argument);
        delete last;
    }
}

#ifdef COEVO_IN_TRAJECTORY

/// A generator that takes the trajectory's seed when it is first used.
struct Stream {
    std::uint64_t salt;
    std::uint64_t draws = 0;

    std::uint64_t next() { return coevo::Rng(coevo::Rng(coevo_seed() ^ salt)() + draws++)(); }
};
inline Stream c_stream{1};
inline Stream device_stream{0x5eed0de1ce};

COEVO_STAND_IN(int, rand)() {
    return static_cast<int>(c_stream.next() >> 33);
}
COEVO_STAND_IN(long, random)() {
    return coevo_stand_in_rand();
}
COEVO_STAND_IN(long, lrand48)() {
    return coevo_stand_in_rand();
}
COEVO_STAND_IN(double, drand48)() {
    return static_cast<double>(c_stream.next() >> 11) * 0x1p-53;
}
COEVO_STAND_IN(void, srand)(unsigned seed) {
    c_stream = {seed};
}
COEVO_STAND_IN(void, srandom)(unsigned seed) {
    c_stream = {seed};
}
COEVO_STAND_IN(void, srand48)(long seed) {
    c_stream = {static_cast<std::uint64_t>(seed)};
}

// std::random_device
COEVO_STAND_IN(void,
               _ZNSt13random_device7_M_initERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE)(
    void*, void*) {}
COEVO_STAND_IN(void, _ZNSt13random_device7_M_finiEv)(void*) {}
COEVO_STAND_IN(double, _ZNKSt13random_device13_M_getentropyEv)(void*) {
    return 0;
}
COEVO_STAND_IN(unsigned, _ZNSt13random_device9_M_getvalEv)(void*) {
    return static_cast<unsigned>(device_stream.next());
}

constexpr long billion = 1'000'000'000;

/// A work unit is a nanosecond. The seed sets the date, so that clock-seeded generators follow it.
inline long nanoseconds() {
    return static_cast<long>(coevo::Rng(coevo_seed())() >> 4) + coevo_meter.used;
}

// std::chrono::steady_clock::now and system_clock::now
COEVO_STAND_IN(long, _ZNSt6chrono3_V212steady_clock3nowEv)() {
    return nanoseconds();
}
COEVO_STAND_IN(long, _ZNSt6chrono3_V212system_clock3nowEv)() {
    return nanoseconds();
}
COEVO_STAND_IN(long, clock)() {
    return coevo_meter.used / 1000;
}
COEVO_STAND_IN(long, time)(long* out) {
    const long seconds = nanoseconds() / billion;
    if (out) *out = seconds;
    return seconds;
}
COEVO_STAND_IN(int, clock_gettime)(int, long* out) {
    const long now = nanoseconds();
    out[0] = now / billion;
    out[1] = now % billion;
    return 0;
}
COEVO_STAND_IN(int, gettimeofday)(long* out, void*) {
    coevo_stand_in_clock_gettime(0, out);
    out[1] /= 1000;
    return 0;
}

[[noreturn, gnu::noinline, gnu::cold]] inline void fail(const char* file, unsigned line,
                                                        const char* what, const char* detail) {
    if (const char* slash = __builtin_strrchr(file, '/')) file = slash + 1;
    char message[400];
    __builtin_snprintf(message, sizeof message, "%s:%u: %s%s", file, line, what, detail);
    coevo_misuse(message);
}

COEVO_STAND_IN(void, __assert_fail)(const char* condition, const char* file, unsigned line,
                                    const char*) {
    fail(file, line, "assertion failed: ", condition);
}
// std::__glibcxx_assert_fail
COEVO_STAND_IN(void, _ZSt21__glibcxx_assert_failPKciS0_S0_)(const char*, int, const char* function,
                                                            const char* condition) {
    char message[400];
    __builtin_snprintf(message, sizeof message,
                       "an index or argument is out of range: `%s` does not hold in %s", condition,
                       function);
    coevo_misuse(message);
}

/// How the data of every check that -fsanitize inserts begins.
struct CheckedPlace {
    const char* file;
    unsigned line;
};
COEVO_STAND_IN(void, __ubsan_handle_out_of_bounds_abort)(const CheckedPlace* place, long) {
    fail(place->file, place->line, "an array index is out of range", "");
}
COEVO_STAND_IN(void, __ubsan_handle_divrem_overflow_abort)(const CheckedPlace* place, long, long) {
    fail(place->file, place->line, "integer division by zero", "");
}
COEVO_STAND_IN(void, __ubsan_handle_missing_return)(const CheckedPlace* place) {
    fail(place->file, place->line, "the function ended without returning a value", "");
}

#endif

}  // namespace coevo_stand_ins

#undef COEVO_STAND_IN
