/* Links the TTP and the TPP library into one program. Prints each expectation that fails. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tpp/coevo_tpp.h"
#include "ttp/coevo_ttp.h"

static int failures = 0;

static void expect(int holds, int line) {
    if (!holds) printf("line %d fails; the last error is \"%s\"\n", line, coevo_last_error());
    failures += !holds;
}

#define EXPECT(condition) expect(condition, __LINE__)
#define FAILS(call, code, words) EXPECT((call) == (code) && strstr(coevo_last_error(), words))
#define REFUSED(call, words) FAILS(call, COEVO_ERROR_INPUT, words)

/* A rectangle of 4 by 3. */
static const double x[] = {0, 4, 4, 0};
static const double y[] = {0, 0, 3, 3};

static int make_ttp(size_t cities, const double* xs, coevo_ttp_item item, double rent,
                    coevo_ttp_instance** made) {
    return coevo_ttp_instance_from_arrays(cities, xs, y, 1, &item, 10, 0.5, 1, rent,
                                          COEVO_TTP_ROUND_UP, made);
}

static int stop_at_once(void* calls, double seconds, double objective) {
    (void)objective;
    ++*(int*)calls;
    return seconds >= 0;
}

static void check_ttp_instances(void) {
    const coevo_ttp_item item = {100, 10, 3};
    const double not_numbers[] = {0, NAN, 4, 0};
    coevo_ttp_instance* made = NULL;
    REFUSED(make_ttp(4, x, item, 1, NULL), "instance is null");
    REFUSED(make_ttp(4, NULL, item, 1, &made), "x is null");
    REFUSED(make_ttp(0, x, item, 1, &made), "num_cities");
    REFUSED(make_ttp((size_t)-1, x, item, 1, &made), "the limit is");
    REFUSED(make_ttp(4, not_numbers, item, 1, &made), "x of city 1 is nan");
    REFUSED(make_ttp(4, x, item, INFINITY, &made), "rent");
    REFUSED(make_ttp(3, x, item, 1, &made), "the city of item 0 is 3");
    REFUSED(make_ttp(4, x, (coevo_ttp_item){1, -1, 1}, 1, &made), "the weight of item 0");
    REFUSED(coevo_ttp_instance_from_file(NULL, &made), "path is null");
    REFUSED(coevo_ttp_instance_from_file("absent.ttp", &made), "absent.ttp: cannot read");
    REFUSED(coevo_ttp_instance_from_file("tpp/instance.tpp", &made), "tpp/instance.tpp:");
    REFUSED(coevo_ttp_instance_from_text(NULL, 5, &made), "text is null");
    EXPECT(made == NULL);
    coevo_ttp_instance_free(made);
}

static void check_ttp_solutions(void) {
    coevo_ttp_instance* instance = NULL;
    coevo_ttp_solution *start = NULL, *best = NULL;
    int32_t tour[] = {0, 2, 1, 3};
    uint8_t packing[] = {0};
    double objective = 0;
    int calls = 0;
    EXPECT(make_ttp(4, x, (coevo_ttp_item){100, 10, 3}, 1, &instance) == COEVO_OK);
    REFUSED(coevo_ttp_solution_from_arrays(instance, 3, tour, 1, packing, &start), "num_cities");
    EXPECT(coevo_ttp_solution_from_arrays(instance, 4, tour, 1, packing, &start) == COEVO_OK);
    EXPECT(coevo_ttp_evaluate(instance, start, &objective) == COEVO_OK && objective == -16);
    EXPECT(*coevo_last_error() == '\0');

    REFUSED(coevo_ttp_solve(NULL, 1, 0, 1, NULL, NULL, NULL, &best), "instance is null");
    REFUSED(coevo_ttp_solve(instance, NAN, 0, 1, NULL, NULL, NULL, &best), "seconds");
    REFUSED(coevo_ttp_solve(instance, 0, 0, 1, NULL, NULL, NULL, &best), "budget");
    REFUSED(coevo_ttp_solve(instance, 1, 1, 1, NULL, NULL, NULL, &best), "budget");
    REFUSED(coevo_ttp_solve(instance, 0, -1, 1, NULL, NULL, NULL, &best), "work");
    REFUSED(coevo_ttp_evaluate(instance, NULL, &objective), "solution is null");
    REFUSED(coevo_ttp_evaluate(instance, start, NULL), "objective is null");

    /* Round the rectangle, then 3 at half speed with the item: 100 - (11 + 6). */
    EXPECT(coevo_ttp_solve(instance, 0, 5000000, 1, start, NULL, NULL, &best) == COEVO_OK);
    EXPECT(coevo_ttp_evaluate(instance, best, &objective) == COEVO_OK && objective == 83);
    REFUSED(coevo_ttp_solution_to_arrays(best, 3, tour, 1, packing), "room for 3");
    EXPECT(coevo_ttp_solution_to_arrays(best, 4, tour, 1, packing) == COEVO_OK);
    EXPECT(tour[1] == 1 && tour[2] == 2 && tour[3] == 3 && packing[0] == 1);
    FAILS(coevo_ttp_solution_to_file(best, "/dev/full"), COEVO_ERROR_SYSTEM, "cannot write");
    coevo_ttp_solution_free(best);

    EXPECT(coevo_ttp_solve(instance, 1e6, 0, 1, NULL, stop_at_once, &calls, &best) == COEVO_OK);
    EXPECT(calls == 1 && coevo_ttp_evaluate(instance, best, &objective) == COEVO_OK);
    coevo_ttp_solution_free(best);
    coevo_ttp_solution_free(start);

    tour[2] = 99;
    EXPECT(coevo_ttp_solution_from_arrays(instance, 4, tour, 1, packing, &start) == COEVO_OK);
    FAILS(coevo_ttp_evaluate(instance, start, &objective), COEVO_ERROR_INFEASIBLE, "infeasible");
    FAILS(coevo_ttp_solve(instance, 1, 0, 1, start, NULL, NULL, &best), COEVO_ERROR_INFEASIBLE,
          "the start");
    coevo_ttp_solution_free(start);
    coevo_ttp_instance_free(instance);
}

static int make_tpp(int32_t demand, coevo_tpp_offer second, coevo_tpp_instance** made) {
    const coevo_tpp_offer offers[] = {{3, 0, 50, 2}, second};
    return coevo_tpp_instance_from_arrays(4, x, y, NULL, 1, &demand, 2, offers, made);
}

static void check_tpp(void) {
    const coevo_tpp_offer cheap = {2, 0, 7, 2};
    coevo_tpp_instance* instance = NULL;
    coevo_tpp_solution* best = NULL;
    coevo_tpp_purchase purchase;
    int32_t tour[2];
    size_t length = 0, count = 0;
    double objective = 0;
    REFUSED(make_tpp(5, cheap, &instance), "product 1");
    REFUSED(make_tpp(-1, cheap, &instance), "the demand of product 0");
    REFUSED(make_tpp(2, (coevo_tpp_offer){4, 0, 7, 2}, &instance), "the market of offer 1");
    REFUSED(make_tpp(2, (coevo_tpp_offer){3, 0, 7, 2}, &instance), "market 4");
    REFUSED(coevo_tpp_instance_from_arrays(4, x, NULL, NULL, 0, NULL, 0, NULL, &instance),
            "y is null");

    /* Along the diagonal and back, for two at 7. */
    EXPECT(make_tpp(2, cheap, &instance) == COEVO_OK);
    EXPECT(coevo_tpp_solve(instance, 0, 5000000, 1, NULL, NULL, NULL, &best) == COEVO_OK);
    EXPECT(coevo_tpp_evaluate(instance, best, &objective) == COEVO_OK && objective == 24);
    EXPECT(coevo_tpp_solution_sizes(best, &length, &count) == COEVO_OK && length == 2);
    EXPECT(coevo_tpp_solution_to_arrays(best, 2, tour, 1, &purchase) == COEVO_OK);
    EXPECT(tour[1] == 2 && purchase.market == 2 && purchase.quantity == 2);
    coevo_tpp_solution_free(best);
    coevo_tpp_instance_free(instance);
}

static void check_files(void) {
    const char* file = "tpp/instance.tpp";
    double objective = NAN;
    REFUSED(coevo_tpp_solve_file(NULL, 1, 1, "out", &objective), "instance_path is null");
    REFUSED(coevo_tpp_solve_file(file, 1, 1, NULL, &objective), "solution_path is null");
    REFUSED(coevo_tpp_solve_file(file, 1, 1, file, &objective), "the instance itself");
    REFUSED(coevo_ttp_solve_file("ttp", 1, 1, "out", &objective), "cannot read");
    FAILS(coevo_tpp_solve_file(file, 1e6, 1, "tpp/README.md/out", &objective), COEVO_ERROR_SYSTEM,
          "cannot write");
    EXPECT(coevo_tpp_solve_file(file, 0.05, 1, "tpp.sol", &objective) == COEVO_OK && objective > 0);
    EXPECT(coevo_ttp_solve_file("ttp/instance.ttp", 0.05, 1, "ttp.sol", &objective) == COEVO_OK);
}

int main(void) {
    EXPECT(coevo_ttp_abi_version() == COEVO_ABI_VERSION);
    EXPECT(strcmp(coevo_ttp_version(), coevo_tpp_version()) == 0);
    check_ttp_instances();
    check_ttp_solutions();
    check_tpp();
    check_files();
    return failures != 0;
}
