/** A class that extends this puts its private fields on the object that it is given. */
export class Adopter {
  constructor(object: object) {
    return object;
  }
}
