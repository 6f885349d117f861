/** The fields of `data` that sort a site's navigation, as key paths. The first that is a number counts. */
export const ORDER_FIELDS = [['order'], ['sidebar', 'order'], ['sidebar_position'], ['nav_order'], ['weight']]
