// The decoder as published codes write it, for identical machines and each variant. It follows docs/protocol.md.
// A variant is a template's arguments, so it pays for no other. Nothing is allocated per order.
#pragma once
#include <algorithm>
#include <cstdint>
#include <vector>

enum Flow { BUFFERED, BLOCKING, NO_WAIT };

// Times are [stage][job], setups [stage][before + 1][after] with the initial ones first. A job's row in the setups is its
// family. What the shop lacks is null, and `dates` are those from which a job's time costs.
struct Shop {
    int32_t jobs, stages, flow, families, anticipatory;
    const int32_t *machines, *times, *release, *dates, *weights, *family, *setups;
};

class Decoder {
public:
    explicit Decoder(const Shop& shop)
        : shop(shop), most(*std::max_element(shop.machines, shop.machines + shop.stages)), queue(shop.jobs),
          free_at(most * shop.stages), last(most), start(shop.stages) {}

    template <typename Job> int64_t value(const Job* order, int length) {
        for (int at = 0; at < length; ++at) {
            const int32_t job = order[at], release = shop.release ? shop.release[job] : 0;
            queue[at] = {release ? release : at - length, job};
        }
        if (shop.flow == BLOCKING) job_by_job<true>(length);
        else if (shop.flow == NO_WAIT) job_by_job<false>(length);
        else if (shop.setups) stage_by_stage<true>(length);
        else stage_by_stage<false>(length);
        int64_t total = 0;
        for (int at = 0; at < length; ++at) {
            const auto [end, job] = queue[at];
            if (shop.dates) total += int64_t{shop.weights[job]} * std::max(0, end - shop.dates[job]);
            else total = std::max<int64_t>(total, end);
        }
        return total;
    }

private:
    struct Arrival {
        int32_t ready, job;
    };
    const Shop shop;
    const int most;
    std::vector<Arrival> queue;
    std::vector<int32_t> free_at, last, start;

    // An insertion sort suits a nearly sorted list.
    void sort_queue(int length) {
        for (int next = 1; next < length; ++next) {
            const Arrival moved = queue[next];
            int at = next;
            for (; at > 0; --at) {
                const Arrival& before = queue[at - 1];
                if (before.ready < moved.ready || (before.ready == moved.ready && before.job < moved.job)) break;
                queue[at] = before;
            }
            queue[at] = moved;
        }
    }

    template <bool has_setups> void stage_by_stage(int length) {
        for (int stage = 0; stage < shop.stages; ++stage) {
            if (stage > 0) sort_queue(length);
            const int machines = shop.machines[stage];
            std::fill_n(free_at.begin(), machines, 0);
            std::fill_n(last.begin(), machines, 0);
            const int32_t* times = shop.times + stage * shop.jobs;
            for (int at = 0; at < length; ++at) {
                Arrival& arrival = queue[at];
                const int32_t time = times[arrival.job];
                if (time == 0) continue;
                if constexpr (has_setups) {
                    arrival.ready = take_with_setup(stage, machines, arrival, time);
                } else {
                    const auto machine = std::min_element(free_at.begin(), free_at.begin() + machines);
                    arrival.ready = *machine = std::max(*machine, arrival.ready) + time;
                }
            }
        }
    }

    int32_t take_with_setup(int stage, int machines, Arrival arrival, int32_t time) {
        const int32_t column = shop.family[arrival.job], ready = std::max(arrival.ready, 0);
        const int32_t* setups = shop.setups + stage * (shop.families + 1) * shop.families + column;
        int32_t best = INT32_MAX, chosen = 0;
        for (int machine = 0; machine < machines; ++machine) {
            const int32_t setup = setups[last[machine] * shop.families];
            const int32_t begin = std::max(free_at[machine] + setup, shop.anticipatory ? ready : ready + setup);
            if (begin < best) best = begin, chosen = machine;
        }
        last[chosen] = column + 1;
        return free_at[chosen] = best + time;
    }

    // Without setups.
    template <bool waits> void job_by_job(int length) {
        std::fill(free_at.begin(), free_at.end(), 0);
        for (int at = 0; at < length; ++at) {
            const int32_t* times = shop.times + queue[at].job;
            int32_t ready = std::max(queue[at].ready, 0);
            for (int stage = 0; stage < shop.stages; ++stage) {
                const int32_t time = times[stage * shop.jobs], *free = &free_at[stage * most];
                if (time == 0) continue;
                start[stage] = std::max(ready, *std::min_element(free, free + shop.machines[stage]));
                ready = start[stage] + time;
            }
            int32_t leaves = queue[at].ready = ready;
            for (int stage = shop.stages - 1; stage >= 0; --stage) {
                const int32_t time = times[stage * shop.jobs], begin = waits ? start[stage] : leaves - time;
                if (time == 0) continue;
                int32_t *free = &free_at[stage * most], chosen = 0, latest = -1;
                for (int machine = 0; machine < shop.machines[stage]; ++machine)
                    if (free[machine] <= begin && free[machine] > latest) latest = free[machine], chosen = machine;
                free[chosen] = leaves;
                leaves = begin;
            }
        }
    }
};
