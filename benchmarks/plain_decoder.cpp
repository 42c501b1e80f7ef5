// The yardstick for our decoder.
#include "plain_variants.hpp"

extern "C" void decode(const Shop* shop, int count, const int64_t* orders, int64_t* values) {
    Decoder decoder(*shop);
    for (int row = 0; row < count; ++row) values[row] = decoder.value(orders + row * shop->jobs, shop->jobs);
}
