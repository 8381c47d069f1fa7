// SPDX-License-Identifier: GPL-2.0

import java.util.Arrays;
import java.util.Random;
import java.util.TreeMap;

/** Threads replace the entries of their maps, so that the collector and the compiler both work. */
public class Ledger extends Thread {
	static final int THREADS = 2, ACCOUNTS = 4000, CHANGES = 20000, ENTRY_BYTES = 2000;

	final TreeMap<Integer, byte[]> accounts = new TreeMap<>();
	final Random random;

	Ledger(int seed) {
		random = new Random(seed);
	}

	@Override
	public void run() {
		for (int change = 0; change < CHANGES; change++) {
			int account = random.nextInt(ACCOUNTS);
			byte[] old = accounts.get(account);
			byte[] entry = old == null ? new byte[ENTRY_BYTES] : old.clone();

			entry[change % ENTRY_BYTES] += change;
			accounts.put(account, entry);
		}
	}

	long digest() {
		long sum = 0;

		for (byte[] entry : accounts.values())
			sum = sum * 31 + Arrays.hashCode(entry);
		return sum;
	}

	/** The JVM finds the end of a stack by a fault on its guard pages. */
	static int overflow(int depth) {
		return overflow(depth + 1) + 1;
	}

	public static void main(String[] args) throws InterruptedException {
		Ledger[] ledgers = new Ledger[THREADS];

		for (int i = 0; i < THREADS; i++) {
			ledgers[i] = new Ledger(i);
			ledgers[i].start();
		}
		for (Ledger ledger : ledgers)
			ledger.join();
		System.gc();
		for (Ledger ledger : ledgers)
			System.out.println(ledger.digest());
		try {
			overflow(0);
		} catch (StackOverflowError expected) {
			System.out.println("the stack overflowed");
		}
	}
}
