/* The loop that a careful researcher writes in C: the Fermi rule, one player at a time, with four neighbours each.
   It takes no measures. c_loop.py compiles and calls it. */
#include <math.h>
#include <stdint.h>

enum { DEFECT, COOPERATE, PUNISH };

typedef struct {
    const int32_t (*neighbours)[4];
    uint8_t *action;
    double b, r, fine, fee;
} Population;

/* SplitMix64, of Steele, Lea and Flood. */
static inline uint64_t random_bits(uint64_t *counter) {
    uint64_t z = *counter += 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

static inline double dilemma_payoff(Population p, int player) {
    int cooperators = 0;
    for (int slot = 0; slot < 4; slot++) cooperators += p.action[p.neighbours[player][slot]];
    double from_each[] = {[DEFECT] = p.b, [COOPERATE] = 1};
    return cooperators * from_each[p.action[player]];
}

/* The payoff is linear in the counts, so they are summed over the player's five groups of five. */
static inline double punishment_payoff(Population p, int player) {
    int defectors = 0, punishers = 0;
    for (int group = 0; group < 5; group++) {
        int centre = group < 4 ? p.neighbours[player][group] : player;
        for (int slot = 0; slot < 5; slot++) {
            int action = p.action[slot < 4 ? p.neighbours[centre][slot] : centre];
            defectors += action == DEFECT;
            punishers += action == PUNISH;
        }
    }
    double share = p.r / 5 * (25 - defectors);
    double cost[] = {[DEFECT] = p.fine / 4 * punishers, [COOPERATE] = 5, [PUNISH] = 5 + p.fee / 4 * defectors};
    return share - cost[p.action[player]];
}

static inline __attribute__((always_inline)) void play(
    Population p, double payoff(Population, int), int64_t n, int64_t rounds, uint64_t seed, double temperature
) {
    double selection = 1 / temperature;
    for (int64_t step = 0; step < rounds * n; step++) {
        uint64_t bits = random_bits(&seed);
        int player = (bits >> 32) * n >> 32, model = p.neighbours[player][bits & 3];
        if (p.action[player] == p.action[model]) continue;
        double uniform = (random_bits(&seed) >> 11) * 0x1p-53;
        double odds_against = exp(selection * (payoff(p, player) - payoff(p, model)));
        p.action[player] = p.action[uniform * (1 + odds_against) < 1 ? model : player];
    }
}

void prisoners_dilemma(
    const int32_t (*neighbours)[4], uint8_t *action, int64_t n, int64_t rounds, uint64_t seed, double temperature,
    double b
) {
    play((Population){neighbours, action, .b = b}, dilemma_payoff, n, rounds, seed, temperature);
}

void group_goods(
    const int32_t (*neighbours)[4], uint8_t *action, int64_t n, int64_t rounds, uint64_t seed, double temperature,
    double r, double fine, double fee
) {
    Population p = {neighbours, action, .r = r, .fine = fine, .fee = fee};
    play(p, punishment_payoff, n, rounds, seed, temperature);
}
