/**
 * Folds what was observed into conditions, figures and events. Conditions are written at once, and changing figures
 * only now and then.
 */
package io.flexcache.operator.status;
