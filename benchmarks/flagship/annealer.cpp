// A plain simulated annealer over job orders, as a capable user would write it: NEH, then insertions and swaps.
#include <time.h>

#include <cmath>
#include <random>

#include "../plain_variants.hpp"

// The first and the last temperature, in means of what a move changes at NEH's order; and the share of the moves that
// stay within a few places.
struct Settings {
    double hot, cold, near;
};

namespace {

using Order = std::vector<int32_t>;
constexpr int NEAR_PLACES = 8, SAMPLED_MOVES = 200, MOVES_PER_CLOCK = 128;

double cpu_seconds() {
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + now.tv_nsec * 1e-9;
}

void shift(Order& order, int from, int to) {
    const auto first = order.begin();
    if (from < to) std::rotate(first + from, first + from + 1, first + to + 1);
    else std::rotate(first + to, first + from, first + from + 1);
}

void neh(Decoder& decoder, Order& order) {
    for (int length = 2; length <= int(order.size()); ++length) {
        int64_t least = decoder.value(order.data(), length);
        int best = length - 1;
        for (int place = length - 2; place >= 0; --place) {
            std::swap(order[place], order[place + 1]);
            const int64_t value = decoder.value(order.data(), length);
            if (value < least) least = value, best = place;
        }
        shift(order, 0, best);
    }
}

struct Move {
    bool swaps;
    int from, to;

    void make(Order& order) const { swaps ? std::swap(order[from], order[to]) : shift(order, from, to); }
    void undo(Order& order) const { Move{swaps, to, from}.make(order); }
};

class Dice {
public:
    explicit Dice(uint64_t seed) : engine(seed) {}
    double uniform() { return (engine() >> 11) * 0x1p-53; }
    int below(int count) { return (engine() >> 32) * count >> 32; }

    Move move(int jobs, double near) {
        const int from = below(jobs), reach = uniform() < near ? NEAR_PLACES : jobs;
        const int first = std::max(0, from - reach), last = std::min(jobs - 1, from + reach);
        const int to = first + below(last - first);
        return {below(2) == 0, from, to + (to >= from)};
    }

private:
    std::mt19937_64 engine;
};

double mean_change(Decoder& decoder, Order& order, int64_t value, Dice& dice) {
    double total = 1;
    for (int count = 0; count < SAMPLED_MOVES; ++count) {
        const Move move = dice.move(order.size(), 1);
        move.make(order);
        total += std::abs(decoder.value(order.data(), order.size()) - value);
        move.undo(order);
    }
    return total / SAMPLED_MOVES;
}

}  // namespace

// `best_order` comes as the order in which NEH takes the jobs. The temperature falls geometrically over the CPU time.
extern "C" int64_t anneal(const Shop* shop, const Settings* settings, double seconds, int64_t bound, uint64_t seed,
                          int32_t* best_order) {
    const double began = cpu_seconds();
    const int jobs = shop->jobs;
    Decoder decoder(*shop);
    Dice dice(seed);
    Order order(best_order, best_order + jobs);
    neh(decoder, order);
    int64_t current = decoder.value(order.data(), jobs), best = current;
    std::copy(order.begin(), order.end(), best_order);
    if (jobs < 2) return best;
    const double hot = settings->hot * mean_change(decoder, order, current, dice);
    for (double spent; best > bound && (spent = (cpu_seconds() - began) / seconds) < 1;) {
        const double temperature = hot * std::pow(settings->cold / settings->hot, spent);
        for (int count = 0; count < MOVES_PER_CLOCK; ++count) {
            const Move move = dice.move(jobs, settings->near);
            move.make(order);
            const int64_t value = decoder.value(order.data(), jobs);
            if (value > current && dice.uniform() >= std::exp((current - value) / temperature)) {
                move.undo(order);
                continue;
            }
            current = value;
            if (value < best) best = value, std::copy(order.begin(), order.end(), best_order);
        }
    }
    return best;
}
