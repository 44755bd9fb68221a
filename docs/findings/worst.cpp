// The worst cases of two parts of the paper's algorithm. worst-case.md has what this prints.
#include <iostream>

#include "bss/bss.hpp"
#include "solver/algebra/operator_norm.hpp"
#include "solver/algorithm/circle.hpp"
#include "solver/algorithm/truncation.hpp"

using bss::Number;
using A = bss::OfMachine;

void one_floor(bss::Machine& machine, int Q) { floor(machine.uniform(-Q, Q)); }

/// Only the direction of u matters, so its largest coordinate is 1.
void floor_extraction(bss::Machine& machine, std::pair<int, int> N_and_Q) {
  smale17::Vector<A> u(N_and_Q.first);
  for (auto& z : u) z = {&z == u.data() ? 1 : machine.uniform(-1, 1), machine.uniform(-1, 1)};
  smale17::split(u, Number(N_and_Q.second), smale17::Model::bss);
}

void kahan(bss::Machine& machine, int n) {
  smale17::Matrix<A> hermitian(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j <= i; ++j)
      hermitian[i][j] = {machine.normal(), i == j ? 0 : machine.normal()};
  }
  smale17::Tridiagonal<A> t(n);
  t.reduce(hermitian);
  kahan_bound(t);
}

/// The largest eigenvalue of T is below x if x − T has positive pivots.
bool is_above_spectrum(const smale17::Tridiagonal<A>& t, const Number& x) {
  Number pivot = x - t.diagonal()[0];
  for (std::size_t k = 0; k < t.beside().size() && pivot > 0; ++k) {
    pivot = x - t.diagonal()[k + 1] - t.beside()[k] * t.beside()[k] / pivot;
  }
  return pivot > 0;
}

/// That of the matrix BBᵀ.
smale17::Tridiagonal<A> tridiagonal_form(bss::Machine& machine, int n) {
  std::vector<Number> b;
  std::generate_n(std::back_inserter(b), n * n, [&] { return machine.uniform(-1, 1); });
  smale17::Matrix<A> gram(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int k = 0; k < n; ++k) gram[i][j].re += b[i * n + k] * b[j * n + k];
    }
  }
  smale17::Tridiagonal<A> t(n);
  t.reduce(gram);
  return t;
}

Number kahan_of_gram(bss::Machine& machine, int n) {
  return kahan_bound(tridiagonal_form(machine, n));
}

/// It notes ‖T‖₁/‖T‖, from below.
void excess_of_kahan(bss::Machine& machine, int n) {
  const smale17::Tridiagonal<A> t = tridiagonal_form(machine, n);
  Number ratio = 1, step = 0.5;
  for (int k = 0; k < 20; ++k, step /= 2) {
    if (is_above_spectrum(t, kahan_bound(t) / (ratio + step))) ratio += step;
  }
  machine.note("ratio", ratio);
}

/// The point that stands for exp(2iπx) in a system of N coefficients, with its Taylor coefficients.
bss::ComplexNumber on_circle(bss::Machine& machine, int N) {
  const Number x = machine.uniform();
  return smale17::taylor_circle(smale17::taylor_coefficients<A>(smale17::taylor_degree<A>(N)), x);
}

void show_error(const std::string& part, const bss::WorstCase& worst) {
  constexpr double u = 0x1p-53;
  std::cout << part << ": found " << worst.found / u << " u" << std::endl;
}

void show(const std::string& part, const bss::WorstCase& worst) {
  std::cout << part << ": found " << worst.found;
  worst.bound ? std::cout << ", proved " << *worst.bound << std::endl : std::cout << std::endl;
}

int main() try {
  using std::to_string;
  for (const int Q : {9, 144, 900}) show("floor, Q = " + to_string(Q), bss::worst(one_floor, Q));
  for (const auto& size : {std::pair(2, 4), std::pair(2, 8)}) {
    show("floor extraction, N = " + to_string(size.first) + ", Q = " + to_string(size.second),
         bss::worst(floor_extraction, size));
  }
  for (const int n : {2, 3, 4, 5, 6})
    show("Kahan's bound, n = " + to_string(n), bss::worst(kahan, n));
  for (const int n : {2, 3, 4, 5}) {
    show("its excess, n = " + to_string(n), bss::worst(excess_of_kahan, n, {.of = "ratio"}));
  }
  for (const int N : {3, 12, 30, 1000, 20000}) {
    show_error("Taylor series, N = " + to_string(N), bss::worst(on_circle, N, {.of = "error"}));
  }
  for (const int n : {2, 3, 4, 6, 8}) {
    show_error("Kahan's bound, n = " + to_string(n), bss::worst(kahan_of_gram, n, {.of = "error"}));
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
