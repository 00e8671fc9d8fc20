// Ant System for the travelling salesman problem. Fill in the four methods marked TODO.
//
// Compile it: javac Aco.java
// Run it:     java Aco matrix.txt 1 100 20 1 2 0.3 > output.txt
// Check it:   dsraco diagnose --program "mine=java Aco ARGUMENTS"
// Watch it:   dsraco app --program "mine=java Aco ARGUMENTS"
//
// where ARGUMENTS is {matrix} {seed} {iterations} {ants} {alpha} {beta} {rho}

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Scanner;

public class Aco {
    static Random random;

    // Draw the next city j from `left`, with a chance in proportion to its weight.
    // The weight is tau[here][j] to the power alpha, times 1 / d[here][j] to the power beta.
    // Two cities may share a place, so count a distance of 0 as 0.5. Draw with random.nextDouble().
    static int choose(int here, List<Integer> left, double[][] tau, double[][] d, double alpha, double beta) {
        throw new UnsupportedOperationException("TODO 1: choose");
    }

    // The length of the round trip. `tour` has each city once.
    static double tourLength(int[] tour, double[][] d) {
        throw new UnsupportedOperationException("TODO 2: tourLength");
    }

    // Every leg loses the share rho of its pheromone.
    static void evaporate(double[][] tau, double rho) {
        throw new UnsupportedOperationException("TODO 3: evaporate");
    }

    // One ant lays 1 / length on each leg of its round trip.
    static void deposit(double[][] tau, int[] tour, double length) {
        throw new UnsupportedOperationException("TODO 4: deposit");
    }

    static int[] buildTour(double[][] tau, double[][] d, double alpha, double beta) {
        List<Integer> left = new ArrayList<>();
        for (int city = 0; city < d.length; city++) left.add(city);
        int[] tour = new int[d.length];
        for (int k = 0; k < d.length; k++) {
            tour[k] = k == 0 ? random.nextInt(d.length) : choose(tour[k - 1], left, tau, d, alpha, beta);
            left.remove(Integer.valueOf(tour[k]));
        }
        return tour;
    }

    // The file has the number of cities, and then a row of distances for each.
    static double[][] readMatrix(String path) throws IOException {
        try (Scanner file = new Scanner(new File(path))) {
            int n = file.nextInt();
            double[][] d = new double[n][n];
            for (double[] row : d)
                for (int j = 0; j < n; j++) row[j] = Double.parseDouble(file.next());
            return d;
        }
    }

    public static void main(String[] args) throws IOException {
        if (args.length != 7) {
            System.err.println("Usage: java Aco MATRIX SEED ITERATIONS ANTS ALPHA BETA RHO");
            System.exit(1);
        }
        double[][] d = readMatrix(args[0]);
        int n = d.length, iterations = Integer.parseInt(args[2]), ants = Integer.parseInt(args[3]);
        double alpha = Double.parseDouble(args[4]), beta = Double.parseDouble(args[5]);
        double rho = Double.parseDouble(args[6]);
        random = new Random(Integer.parseInt(args[1]));
        double anyTour = 0;
        for (int k = 0; k < n; k++) anyTour += d[k][(k + 1) % n];
        double[][] tau = new double[n][n];
        for (double[] row : tau) Arrays.fill(row, ants / anyTour); // about one iteration's deposit

        for (int iteration = 0; iteration < iterations; iteration++) {
            int[][] tours = new int[ants][];
            for (int ant = 0; ant < ants; ant++) tours[ant] = buildTour(tau, d, alpha, beta);
            evaporate(tau, rho);
            for (int[] tour : tours) {
                double length = tourLength(tour, d);
                deposit(tau, tour, length);
                System.out.println("tour " + Arrays.toString(tour) + " length " + length);
            }
            System.out.println("tau " + Arrays.deepToString(tau));
            System.out.println("next");
        }
    }
}
