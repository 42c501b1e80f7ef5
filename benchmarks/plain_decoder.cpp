// The yardstick: the decoder as published codes write it, for identical machines.
// Each stage sorts the jobs by ready time with an insertion sort, which suits a nearly sorted list, and gives
// each to the machine that is free first. Times lie stage by stage, and nothing is allocated per order.
#include <algorithm>
#include <cstdint>
#include <vector>

struct Arrival {
    int32_t ready;
    int32_t job;
};

static void insertion_sort(std::vector<Arrival>& queue) {
    for (size_t next = 1; next < queue.size(); ++next) {
        const Arrival moved = queue[next];
        size_t at = next;
        for (; at > 0; --at) {
            const Arrival& before = queue[at - 1];
            if (before.ready < moved.ready || (before.ready == moved.ready && before.job < moved.job)) break;
            queue[at] = before;
        }
        queue[at] = moved;
    }
}

extern "C" void decode(int jobs, int stages, const int32_t* machines, const int32_t* times, int count,
                       const int64_t* orders, int64_t* makespans) {
    std::vector<Arrival> queue(jobs);
    std::vector<int32_t> free_at(*std::max_element(machines, machines + stages));
    for (int row = 0; row < count; ++row) {
        for (int at = 0; at < jobs; ++at) queue[at] = {0, static_cast<int32_t>(orders[row * jobs + at])};
        for (int stage = 0; stage < stages; ++stage) {
            if (stage > 0) insertion_sort(queue);
            const auto first = free_at.begin(), last = first + machines[stage];
            std::fill(first, last, 0);
            const int32_t* time = times + stage * jobs;
            for (Arrival& arrival : queue) {
                const auto machine = std::min_element(first, last);
                arrival.ready = *machine = std::max(*machine, arrival.ready) + time[arrival.job];
            }
        }
        makespans[row] = *std::max_element(free_at.begin(), free_at.begin() + machines[stages - 1]);
    }
}
