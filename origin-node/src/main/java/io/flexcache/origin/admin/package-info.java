/** The origin's side of the admin API: its routes and metrics, and the requests behind them. */
package io.flexcache.origin.admin;
