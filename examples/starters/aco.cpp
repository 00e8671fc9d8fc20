// Ant System for the travelling salesman problem. Fill in the four functions marked TODO.
//
// Compile it: g++ -O2 -o aco aco.cpp
// Run it:     ./aco matrix.txt 1 100 20 1 2 0.3 > output.txt
// Check it:   dsraco diagnose --program "mine=./aco ARGUMENTS"
// Watch it:   dsraco app --program "mine=./aco ARGUMENTS"
//
// where ARGUMENTS is {matrix} {seed} {iterations} {ants} {alpha} {beta} {rho}

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

using Matrix = std::vector<std::vector<double> >;
using Cities = std::vector<int>;

std::mt19937 generator;

// A random number from 0 up to, but not including, 1.
double uniform() { return generator() / 4294967296.0; }

// Draw the next city j from `left`, with a chance in proportion to its weight.
// The weight is tau[here][j] to the power alpha, times 1 / d[here][j] to the power beta.
// Two cities may share a place, so count a distance of 0 as 0.5. Draw with uniform().
int choose(int here, const Cities& left, const Matrix& tau, const Matrix& d, double alpha, double beta) {
    throw std::logic_error("TODO 1: choose");
}

// The length of the round trip. `tour` has each city once.
double tour_length(const Cities& tour, const Matrix& d) {
    throw std::logic_error("TODO 2: tour_length");
}

// Every leg loses the share rho of its pheromone.
void evaporate(Matrix& tau, double rho) {
    throw std::logic_error("TODO 3: evaporate");
}

// One ant lays 1 / length on each leg of its round trip.
void deposit(Matrix& tau, const Cities& tour, double length) {
    throw std::logic_error("TODO 4: deposit");
}

Cities build_tour(const Matrix& tau, const Matrix& d, double alpha, double beta) {
    Cities left(d.size()), tour;
    std::iota(left.begin(), left.end(), 0);
    while (!left.empty()) {
        int city = tour.empty() ? int(uniform() * d.size()) : choose(tour.back(), left, tau, d, alpha, beta);
        auto place = std::find(left.begin(), left.end(), city);
        if (place == left.end()) throw std::logic_error("choose gave a city that is not left");
        left.erase(place);
        tour.push_back(city);
    }
    return tour;
}

// The file has the number of cities, and then a row of distances for each.
Matrix read_matrix(const std::string& path) {
    std::ifstream file(path);
    int n = 0;
    if (!(file >> n)) throw std::runtime_error("Cannot read " + path);
    Matrix d(n, std::vector<double>(n));
    for (auto& row : d)
        for (double& distance : row) file >> distance;
    return d;
}

int main(int argc, char** argv) try {
    if (argc != 8) throw std::runtime_error("Usage: aco MATRIX SEED ITERATIONS ANTS ALPHA BETA RHO");
    Matrix d = read_matrix(argv[1]);
    int n = d.size(), iterations = std::stoi(argv[3]), ants = std::stoi(argv[4]);
    double alpha = std::stod(argv[5]), beta = std::stod(argv[6]), rho = std::stod(argv[7]);
    generator.seed(std::stoi(argv[2]));
    double any_tour = 0;
    for (int k = 0; k < n; k++) any_tour += d[k][(k + 1) % n];
    Matrix tau(n, std::vector<double>(n, ants / any_tour));  // about one iteration's deposit

    for (int iteration = 0; iteration < iterations; iteration++) {
        std::vector<Cities> tours;
        for (int ant = 0; ant < ants; ant++) tours.push_back(build_tour(tau, d, alpha, beta));
        evaporate(tau, rho);
        for (const Cities& tour : tours) {
            double length = tour_length(tour, d);
            deposit(tau, tour, length);
            std::cout << "tour";
            for (int city : tour) std::cout << ' ' << city;
            std::cout << " length " << length << '\n';
        }
        std::cout << "tau";
        for (const auto& row : tau)
            for (double value : row) std::cout << ' ' << value;
        std::cout << "\nnext" << std::endl;
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
