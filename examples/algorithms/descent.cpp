// An algorithm as a program: it moves one job at a time, and keeps the move unless the schedule gets longer.
// It has its own decoder, and so it reports full schedules.
// Build: c++ -O2 -std=c++17 -o descent descent.cpp
#include <algorithm>
#include <cstdint>
#include <ctime>
#include <iostream>
#include <limits>
#include <numeric>
#include <random>
#include <sstream>
#include <string>
#include <vector>

using Ticks = std::int64_t;
template <typename T> using Table = std::vector<std::vector<T>>;

struct Request {
    int version = 0, jobs = 0, moves = 1;
    bool permutation = false;
    std::string features;  // Empty for the makespan of a plain shop.
    std::uint64_t seed = 0;
    std::int64_t evaluations = std::numeric_limits<std::int64_t>::max();
    double seconds = std::numeric_limits<double>::infinity();
    Ticks lower_bound = 0;
    std::vector<int> machines;
    std::vector<Table<Ticks>> times;  // By job, stage and machine. 0 where the machine cannot take the job.
};

struct Operation {
    int machine = 0;
    Ticks start = 0;
};

Request read_request() {
    Request request;
    std::string line, word;
    while (word != "times" && std::getline(std::cin, line)) {
        std::istringstream values(line);
        values >> word;
        if (word == "hfsbench") values >> request.version;
        else if (word == "seed") values >> request.seed;
        else if (word == "evaluations") values >> request.evaluations;
        else if (word == "seconds") values >> request.seconds;
        else if (word == "lower_bound") values >> request.lower_bound;
        else if (word == "permutation") values >> request.permutation;
        else if (word == "features") std::getline(values, request.features);
        else if (word == "jobs") values >> request.jobs;
        else if (word == "machines") for (int count; values >> count;) request.machines.push_back(count);
        else if (std::string name; word == "parameter" && values >> name && name == "moves") values >> request.moves;
    }
    request.times.resize(request.jobs);
    for (auto& job : request.times)
        for (int count : request.machines)
            for (Ticks& time : job.emplace_back(count)) std::cin >> time;
    return request;
}

// Each job goes to the machine that ends it first. Later stages take the jobs as they become ready.
Ticks decode(const Request& request, std::vector<int> order, Table<Operation>& schedule) {
    std::vector<Ticks> ready(request.jobs);
    for (std::size_t stage = 0; stage < request.machines.size(); ++stage) {
        std::vector<Ticks> free(request.machines[stage]);
        for (int job : order) {
            const auto& times = request.times[job][stage];
            auto end_on = [&](int machine) { return std::max(ready[job], free[machine]) + times[machine]; };
            int best = -1;
            for (int machine = 0; machine < request.machines[stage]; ++machine)
                if (times[machine] > 0 && (best < 0 || end_on(machine) < end_on(best))) best = machine;
            if (best < 0) continue;  // The job skips this stage.
            const Ticks end = end_on(best);
            schedule[job][stage] = {best, end - times[best]};
            ready[job] = free[best] = end;
        }
        if (!request.permutation)
            std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return ready[a] < ready[b]; });
    }
    return *std::max_element(ready.begin(), ready.end());
}

void report(std::int64_t evaluations, const Table<Operation>& schedule) {
    std::cout << "evaluations " << evaluations << "\nschedule";
    for (const auto& job : schedule)
        for (const Operation& operation : job) std::cout << ' ' << operation.machine << ' ' << operation.start;
    std::cout << std::endl;  // This flushes: what is still in a buffer when the budget ends is lost.
}

int main() {
    const Request request = read_request();
    if (request.version != 1 || !std::cin) {
        std::cerr << "expected version 1 of hfsbench's protocol on standard input\n";
        return 1;
    }
    if (!request.features.empty()) {
        std::cout << "unsupported descent does not handle" << request.features << std::endl;
        return 0;
    }
    std::mt19937_64 random(request.seed);
    std::vector<int> order(request.jobs);
    std::iota(order.begin(), order.end(), 0);
    Table<Operation> schedule(request.jobs, std::vector<Operation>(request.machines.size()));
    Ticks best = decode(request, order, schedule);
    std::int64_t evaluations = 1;
    report(evaluations, schedule);
    while (evaluations < request.evaluations && best > request.lower_bound) {
        if (evaluations % 64 == 0 && std::clock() >= request.seconds * CLOCKS_PER_SEC) break;
        std::vector<int> neighbour = order;
        for (int move = 0; move < request.moves; ++move) {
            const auto origin = neighbour.begin() + random() % request.jobs;
            const int job = *origin;
            neighbour.erase(origin);
            neighbour.insert(neighbour.begin() + random() % request.jobs, job);
        }
        const Ticks makespan = decode(request, neighbour, schedule);
        ++evaluations;
        if (makespan < best) report(evaluations, schedule);
        if (makespan <= best) best = makespan, order = neighbour;
    }
    std::cout << "evaluations " << evaluations << std::endl;
}
