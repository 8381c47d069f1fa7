// SPDX-License-Identifier: GPL-2.0
// Objects, JSON and buffers, in code that gets hot enough to be compiled.
'use strict';

const ORDERS = 30000, ROUNDS = 3, BUFFER_BYTES = 8 << 20;

let state = 1;

function random(limit) {
	state = state * 48271 % 2147483647;
	return state % limit;
}

function digest(values) {
	let sum = 0;

	for (let i = 0; i < values.length; i++)
		sum = (Math.imul(sum, 31) + values[i]) | 0;
	return sum;
}

let orders = Array.from({ length: ORDERS }, (_, id) => ({
	id,
	customer: `customer ${random(1000)}`,
	items: Array.from({ length: 8 }, () => random(100)),
}));
const buffers = [];

for (let round = 0; round < ROUNDS; round++) {
	const totals = new Int32Array(BUFFER_BYTES / Int32Array.BYTES_PER_ELEMENT);

	orders = JSON.parse(JSON.stringify(orders));
	orders.forEach((order, place) => {
		order.items[round] += order.customer.length;
		totals[Math.floor(place * totals.length / ORDERS)] += digest(order.items);
	});
	buffers.push(totals);
}
console.log(buffers.map(digest).join(' '));
