# This file is broken on purpose. Delete line 4 to mend it.
title: Night sky
month: August
title: Meteor showers
equipment: [blanket, flask]
